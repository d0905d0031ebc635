import { expect } from "vitest";
import { posterior } from "../../src/traps/abundance";

export function workedOut(counts) {
  const work = posterior(counts);
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export function closeTo(figures) {
  return Object.fromEntries(
    Object.entries(figures).map(([name, value]) => [
      name,
      typeof value === "number" ? expect.closeTo(value, 5) : value,
    ]),
  );
}
