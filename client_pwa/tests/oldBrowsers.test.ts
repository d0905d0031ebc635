// The build lowers syntax for Chrome 80, Safari 14 and Firefox 78, and `lib` keeps out later
// JavaScript. Neither sees CSS, regular expressions or the DOM, which are checked here.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const sources = (files: object) => Object.keys(files).map((path) => [path, textOf(path)]);
const textOf = (path: string) =>
  readFileSync(new URL(path, import.meta.url), "utf8").replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "");

const LATE_CSS = [
  /:(is|has|where)\(/,
  /[\s;{](inset|aspect-ratio|translate|rotate|scale|container(-type)?|text-wrap)\s*:/,
  /[\s;{](margin|padding|inset|border)-(inline|block)\s*:/,
  /\d[dsl]v[hw]\b|color-mix\(|oklch\(|subgrid|overflow:\s*clip|@container|@layer/,
  // A gap in a flex box.
  /\{(?=[^}]*display:\s*(inline-)?flex)[^}]*gap:/,
];
const LATE_SCRIPT = [
  /\(\?<[=!]/,
  /\b(structuredClone|randomUUID|replaceChildren|requestSubmit|showModal|showPicker)\b/,
  /\b(checkVisibility|requestIdleCallback|OffscreenCanvas|AbortSignal\.(timeout|any))\b/,
  /navigator\.locks|<dialog|\sinert[\s=>]|\spopover[\s=>]/,
];

test.each([
  ["styles", sources(import.meta.glob("../src/**/*.css")), LATE_CSS],
  ["scripts", sources(import.meta.glob("../src/**/*.{ts,tsx}")), LATE_SCRIPT],
])("the %s use nothing that the oldest browsers lack", (_, files, late) => {
  expect(files.length).toBeGreaterThan(3);
  const found = files.flatMap(([path, text]) =>
    late.flatMap((pattern) => pattern.exec(text)?.[0].replace(/^/, `${path}: `) ?? []),
  );
  expect(found).toEqual([]);
});
