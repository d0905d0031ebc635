const PATHS = {
  alert: "M12 3 2 20h20zM12 10v4m0 3v.01",
  back: "m15 5-7 7 7 7",
  check: "m4 13 5 5L20 7",
  clock: "M12 3a9 9 0 1 0 .01 0zm0 4v5l3 2",
  cross: "M6 6l12 12M18 6 6 18",
  file: "M6 3h8l5 5v13H6zm6 15v-7m-3 3 3-3 3 3",
  go: "M12 2a10 10 0 1 0 .01 0zM7 12h10m-4-4 4 4-4 4",
  home: "M4 11l8-7 8 7v9h-5v-6H9v6H4z",
  list: "M9 6h11M9 12h11M9 18h11M4 6h.01M4 12h.01M4 18h.01",
  minus: "M5 12h14",
  next: "m9 5 7 7-7 7",
  pencil: "m4 20 1-5L16 4l4 4L9 19z",
  plus: "M5 12h14M12 5v14",
  question: "M12 2a10 10 0 1 0 .01 0zM9 9.5a3 3 0 1 1 3 3v1m0 3.5v.01",
  stack: "m12 3 9 5-9 5-9-5zM3 12l9 5 9-5M3 16l9 5 9-5",
  stop: "M8 2h8l6 6v8l-6 6H8l-6-6V8zM7.5 12h9",
  sync: "M4 11a8 8 0 0 1 14-4l2 2m0-5v5h-5m5 4a8 8 0 0 1-14 4l-2-2m0 5v-5h5",
  tally: "M6.5 5v14M10.2 5v14M13.8 5v14M17.5 5v14M3 16l18-8",
};

export type IconName = keyof typeof PATHS;

/** Always beside a word, or in a labelled button: it is hidden from screen readers. */
export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
