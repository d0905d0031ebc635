import { useMemo } from "preact/hooks";
import { t } from "../language";
import type { State, Trap } from "./records";

export type Look = State | "unchecked";

/** A cell's side, in the drawing's units. */
const CELL = 32;
const SAMPLE = 25;
const SHAPES: Record<Look, string> = {
  empty: "M-14-14h28v28h-28z",
  occupied: "M-15 0a15 15 0 1 0 30 0a15 15 0 1 0-30 0",
  sprung: "M0-17 17 0 0 17-17 0z",
  not_set: "M-14-14h28v28h-28zl28 28m0-28-28 28",
  unchecked: "M-13-13h26v26h-26z",
};

/** Each state has its own shape as well as its colour. */
export function Swatch({ look }: { look: Look }) {
  return (
    <svg class="swatch" viewBox="-18 -18 36 36" aria-hidden="true">
      <g class={`trap ${look}`}>
        <path d={SHAPES[look]} />
      </g>
    </svg>
  );
}

/** North is up, and neighbours are a cell apart. */
function layOut(traps: Trap[]) {
  const gapTo = (one: Trap) =>
    Math.min(...traps.map(({ x, y }) => Math.hypot(x - one.x, y - one.y) || Infinity));
  const stride = Math.ceil(traps.length / SAMPLE);
  const gaps = traps.filter((_, at) => at % stride === 0).map(gapTo);
  const scale = CELL / (gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? 1);
  const west = Math.min(...traps.map(({ x }) => x));
  const north = Math.max(...traps.map(({ y }) => y));
  const placed = traps.map(({ name, x, y }) => ({
    name,
    x: (x - west) * scale + CELL / 2,
    y: (north - y) * scale + CELL / 2,
  }));
  const reach = (axis: "x" | "y") => Math.max(...placed.map((trap) => trap[axis])) + CELL / 2;
  return { placed, width: reach("x"), height: reach("y") };
}

interface Props {
  traps: Trap[];
  lookOf(name: string): Look;
  selected?: string;
  onPick(name: string): void;
}

/** A tap picks the nearest trap, so a thumb cannot miss. Keyboards use the controls beside it. */
export function GridMap({ traps, lookOf, selected, onPick }: Props) {
  const { placed, width, height } = useMemo(() => layOut(traps), [traps]);
  function pick({ currentTarget, clientX, clientY }: MouseEvent): void {
    const toDrawing = (currentTarget as SVGSVGElement).getScreenCTM()?.inverse();
    const tapped = new DOMPoint(clientX, clientY).matrixTransform(toDrawing);
    const away = ({ x, y }: { x: number; y: number }) => Math.hypot(x - tapped.x, y - tapped.y);
    onPick(placed.reduce((best, trap) => (away(trap) < away(best) ? trap : best)).name);
  }
  const ringed = placed.find(({ name }) => name === selected);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the list of traps beside it does the same
    <svg
      class="grid-map"
      viewBox={`-2 -2 ${width + 4} ${height + 4}`}
      style={{ maxWidth: `${2 * width}px` }}
      role="img"
      aria-label={t("traps_app.map")}
      onClick={pick}
    >
      {placed.map(({ name, x, y }) => (
        <g key={name} class={`trap ${lookOf(name)}`} transform={`translate(${x} ${y})`}>
          <path d={SHAPES[lookOf(name)]} />
          <text y="4">{name.slice(-4)}</text>
        </g>
      ))}
      {ringed && <path class="ring" d={`M${ringed.x - 16} ${ringed.y - 16}h32v32h-32z`} />}
    </svg>
  );
}
