// A stopping point's verdict and exact bounds, as in fieldtally_core/herds/models.

export interface Plan {
  min_herds: number;
  max_herds: number;
  stop_at: number;
  batch: number;
  threshold: number;
  alpha: number;
  sensitivity: number;
  specificity: number;
  stop_when?: "plan" | "settled";
  /** The herds drawn from, without replacement. Absent is with replacement. */
  zone_herds?: number;
}

export type Verdict = "above" | "below" | "inconclusive";
/** Draws, and how many of them are infested. */
export type Point = [n: number, x: number];

// A tail that equals alpha but for rounding is taken to equal it.
const TIE = 1e-9;
const { exp, floor, log, max, min, round, sqrt } = Math;
const logFactorials = [0];

function logChoose(n: number, x: number): number {
  if (x < 0 || x > n) return -Infinity;
  for (let k = logFactorials.length; k <= n; k++) logFactorials.push(logFactorial(k - 1) + log(k));
  return logFactorial(n) - logFactorial(x) - logFactorial(n - x);
}

const logFactorial = (n: number) => logFactorials[n] as number;

/** The chance of `x` marked ones among `n` taken from `size`. */
function hypergeometric(size: number, marked: number, n: number, x: number): number {
  return exp(logChoose(marked, x) + logChoose(size - marked, n - x) - logChoose(size, n));
}

/** Visits each count that has any chance to speak of. */
function binomial(n: number, p: number, visit: (x: number, chance: number) => void): void {
  const reach = 12 * sqrt(n * p * (1 - p)) + 25;
  if (p <= 0 || p >= 1) visit(p > 0 ? n : 0, 1);
  else
    for (let x = max(0, floor(n * p - reach)); x <= min(n, n * p + reach); x++)
      visit(x, exp(logChoose(n, x) + x * log(p) + (n - x) * log(1 - p)));
}

/** The chance of getting as far as the look at `n` with fewer than `x` infested. */
function weakerThan(plan: Plan, n: number, x: number, prevalence: number): number {
  const { min_herds, stop_at, sensitivity, specificity, zone_herds: size } = plan;
  const lookBefore = n - 1 - ((n - 1 - min_herds) % plan.batch);
  const apparent = prevalence * sensitivity + (1 - prevalence) * (1 - specificity);
  const positives: [number, number][] = [];
  if (size) {
    // It is as if every herd had its result before the draw. Where chances change little from one
    // number of positives to the next, a few evenly spaced numbers give the same sum.
    const infested = round(prevalence * size);
    const noise = (herds: number, right: number) => herds * right * (1 - right);
    const variance = min(
      noise(infested, sensitivity) + noise(size - infested, specificity),
      (noise(size, apparent) * (size - n)) / n,
    );
    const step = max(1, floor(sqrt(variance / 8)));
    const mistaken: [number, number][] = [];
    const weights = new Map<number, number>();
    binomial(size - infested, 1 - specificity, (...one) => mistaken.push(one));
    binomial(infested, sensitivity, (found, chance) => {
      const skipped = (found + (mistaken[0]?.[0] ?? 0)) % step;
      for (let at = (step - skipped) % step; at < mistaken.length; at += step) {
        const [others, theirs] = mistaken[at] as [number, number];
        weights.set(found + others, (weights.get(found + others) ?? 0) + step * chance * theirs);
      }
    });
    positives.push(...weights);
  }
  let total = 0;
  // Draws without replacement vary less than binomial ones, so the same counts cover them.
  binomial(n, apparent, (count, withReplacement) => {
    if (count >= x) return;
    let chance = size ? 0 : withReplacement;
    for (const [marked, weight] of positives)
      chance += weight * hypergeometric(size as number, marked, n, count);
    if (count < stop_at || n <= min_herds) total += chance;
    else
      for (let early = max(0, count - n + lookBefore); early < stop_at; early++)
        total += chance * hypergeometric(n, count, lookBefore, early);
  });
  return total;
}

const couldBeSoHigh = (plan: Plan, [n, x]: Point, prevalence: number) =>
  1 - weakerThan(plan, n, x, prevalence) >= plan.alpha * (1 - TIE);

const tooLowFor = (plan: Plan, [n, x]: Point, prevalence: number) =>
  weakerThan(plan, n, x + 1, prevalence) <= plan.alpha * (1 + TIE);

// Each save asks again about much the same points.
const verdicts = new Map<string, Verdict>();

export function verdictAt(plan: Plan, point: Point): Verdict {
  const key = JSON.stringify([plan, point]);
  if (!verdicts.has(key)) verdicts.set(key, judge(plan, point));
  return verdicts.get(key) as Verdict;
}

function judge(plan: Plan, point: Point): Verdict {
  const { threshold, zone_herds: size } = plan;
  let [atMost, atLeast] = [threshold, threshold];
  if (size) {
    const near = round(threshold * size);
    atMost = (near - Number(near / size > threshold)) / size;
    atLeast = (near + Number(near / size < threshold)) / size;
  }
  if (!couldBeSoHigh(plan, point, atMost)) return "above";
  return tooLowFor(plan, point, atLeast) ? "below" : "inconclusive";
}

/** The least whole number under `end` at which a condition has turned true, or else `end`. */
export function firstTrue(end: number, holds: (at: number) => boolean): number {
  let [low, high] = [0, end];
  while (low < high) {
    const middle = floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The lower bound at one point and the upper at another. */
export function bounds(plan: Plan, ifClean: Point, ifInfested: Point) {
  const steps = plan.zone_herds || 2 ** 44;
  return {
    lower: firstTrue(steps, (at) => couldBeSoHigh(plan, ifClean, at / steps)) / steps,
    upper: firstTrue(steps, (at) => tooLowFor(plan, ifInfested, (at + 1) / steps)) / steps,
  };
}
