import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../language";
import type { Place } from "../records/record";
import { formLink } from "../routes";
import type { Study } from "../storage/study";
import { Icon } from "../widgets/Icon";
import { useKept } from "../widgets/useKept";
import type { Farm } from "./farms";
import { isPlaced, lengthText, offset } from "./whereabouts";

/** In the order of drawing, so that what is left to do lies on top. */
const SHAPES = {
  later: "m-3 0a3 3 0 1 0 0-.1",
  done: "m-3-3h6v6h-6z",
  infested: "m0-7 7 12h-14z",
  needed: "m-6 0a6 6 0 1 0 0-.1",
  here: "m0-10 3 7 7 3-7 3-3 7-3-7-7-3 7-3z",
};
const SIDE = 330;
const MARGIN = 20;

export type Mark = [Farm, Exclude<keyof typeof SHAPES, "here">];

/** The herds on a plain sheet, north up. It needs no tiles, and so no signal. */
export function HerdMap({ study, marks, here }: { study: Study; marks: Mark[]; here?: Place }) {
  const [zoom, setZoom] = useKept("zoom", 1);
  const [centre] = useKept("centre", [0.5, 0.5] as [number, number]);
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { scrollWidth: whole = 0, clientWidth: seen = 0 } = frame.current ?? {};
    frame.current?.scrollTo(centre[0] * whole - seen / 2, centre[1] * whole - seen / 2);
  }, [zoom, centre]);
  const placed = marks.filter(([farm]) => isPlaced(farm)) as [Farm & Place, Mark[1]][];
  const origin = placed[0]?.[0];
  if (!origin) return null;
  const offsets = placed.map(([farm]) => offset(origin, farm));
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const along = offsets.map((one) => one[axis] as number);
    return [Math.min(...along), Math.max(...along)];
  }) as [[number, number], [number, number]];
  const side = SIDE * zoom;
  const scale = (side - 2 * MARGIN) / Math.max(east - west, north - south, 0.5);
  const spot = (place: Place) => {
    const [x, y] = offset(origin, place);
    return `M${side / 2 + (x - (west + east) / 2) * scale} ${side / 2 - (y - (south + north) / 2) * scale}`;
  };
  return (
    <section class="herd-map">
      <div
        ref={frame}
        class="sheet"
        onScroll={({ currentTarget: { scrollLeft, scrollTop, scrollWidth, clientWidth } }) => {
          centre[0] = (scrollLeft + clientWidth / 2) / scrollWidth;
          centre[1] = (scrollTop + clientWidth / 2) / scrollWidth;
        }}
      >
        <svg viewBox={`0 0 ${side} ${side}`} style={{ width: `${100 * zoom}%` }}>
          <title>{t("herds_app.map")}</title>
          {Object.entries(SHAPES).map(([state, shape]) =>
            placed
              .filter((mark) => mark[1] === state)
              .map(([farm]) => (
                <a
                  key={farm.herd}
                  href={formLink(study, "herd_count", { herd: farm.herd })}
                  aria-label={farm.herd}
                >
                  <path class={`mark ${state}`} d={spot(farm) + shape} />
                </a>
              )),
          )}
          {here && <path class="mark here" d={spot(here) + SHAPES.here} />}
        </svg>
      </div>
      <div class="stepper">
        <button
          type="button"
          aria-label={t("herds_app.zoom_out")}
          onClick={() => setZoom(Math.max(1, zoom / 2))}
        >
          <Icon name="minus" />
        </button>
        <small>
          {t("herds_app.map.scale", { width: lengthText(SIDE / scale) })}{" "}
          {placed.length < marks.length &&
            t("herds_app.map.unplaced", { count: marks.length - placed.length })}
        </small>
        <button
          type="button"
          aria-label={t("herds_app.zoom_in")}
          onClick={() => setZoom(Math.min(32, zoom * 2))}
        >
          <Icon name="plus" />
        </button>
      </div>
      <p>
        {Object.entries(SHAPES).map(([state, shape]) => (
          <span key={state}>
            <svg viewBox="-11 -11 22 22" aria-hidden="true">
              <path class={`mark ${state}`} d={`M0 0${shape}`} />
            </svg>
            {t(`herds_app.map.${state}`)}
          </span>
        ))}
      </p>
    </section>
  );
}
