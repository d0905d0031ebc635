import { encode } from "fast-png";
import type { Plugin } from "vite";

export const ICON_SIZES = [192, 512];
const GROUND = [16, 58, 48];
const CHALK = [255, 250, 235];
// A tally of five in the unit square, inside the circle that launchers never crop.
const STROKES = [
  [0.35, 0.31, 0.35, 0.69],
  [0.45, 0.31, 0.45, 0.69],
  [0.55, 0.31, 0.55, 0.69],
  [0.65, 0.31, 0.65, 0.69],
  [0.25, 0.61, 0.75, 0.39],
] as const;
const HALF_WIDTH = 0.025;

function distanceToStrokes(x: number, y: number): number {
  const distances = STROKES.map(([x0, y0, x1, y1]) => {
    const [dx, dy] = [x1 - x0, y1 - y0];
    const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)));
    return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
  });
  return Math.min(...distances);
}

function icon(size: number): Uint8Array {
  const data = new Uint8Array(size * size * 3);
  for (let pixel = 0; pixel < size * size; pixel++) {
    const x = ((pixel % size) + 0.5) / size;
    const y = (Math.floor(pixel / size) + 0.5) / size;
    const cover = Math.max(0, Math.min(1, (HALF_WIDTH - distanceToStrokes(x, y)) * size + 0.5));
    data.set(
      GROUND.map((ground, channel) => ground + cover * ((CHALK[channel] ?? 0) - ground)),
      pixel * 3,
    );
  }
  return encode({ width: size, height: size, data, channels: 3 });
}

/** Draws the launcher icons, so that no image is committed. */
export function icons(): Plugin {
  return {
    name: "icons",
    generateBundle() {
      for (const size of ICON_SIZES) {
        this.emitFile({ type: "asset", fileName: `icon-${size}.png`, source: icon(size) });
      }
    },
  };
}
