// The same sum as fieldtally_core/traps/models/abundance.py, which explains it.

export interface History {
  /** On which an animal was caught, in order and counted from 0. */
  nights: number[];
  lost: boolean;
}

/** For each night and number of earlier captures: the animals at risk, and those caught. */
export type Counts = { atRisk: number[]; got: number[] }[];
export type Abundance = Record<"estimate" | "lower" | "upper" | "cv", number>;

const MAX_NIGHTS = 60;
const MOST_ANIMALS = 300;
const USUAL_NIGHTS = 10;
const SPREADS = [0, 0.55, 0.95];
const WEIGHTS = [0.4, 0.35, 0.25];
const steps = (first: number, step: number, length: number) =>
  Array.from({ length }, (_, at) => first + step * at);
const sum = (values: ArrayLike<number>) => Array.from(values).reduce((all, one) => all + one, 0);
const LEVELS = steps(-3.5, 0.25, 21);
const RESPONSES = steps(-2, 0.4, 11);
const EFFECTS = steps(-2, 0.2, 21);
const SHIFTS = steps(-4, 0.2, 41);
const KERNELS = [0.15, 0.4, 0.8].map((tau) => {
  const heights = EFFECTS.map((effect) => Math.exp(-0.5 * (effect / tau) ** 2));
  return heights.map((height) => height / sum(heights));
});

/** Undefined where there is nothing to estimate from. Captures after `nights` are left out. */
export function countsOf(histories: readonly History[], nights: number): Counts | undefined {
  if (nights > MAX_NIGHTS) return undefined;
  const counts = steps(0, 1, nights).map((night) => ({
    atRisk: steps(0, 0, night + 1),
    got: steps(0, 0, night + 1),
  }));
  for (const history of histories) {
    let times = 0;
    for (const [night, { atRisk, got }] of counts.entries()) {
      if (history.lost && times === history.nights.length) break;
      // Those not yet caught are counted by the number tried.
      if (times) (atRisk[times] as number)++;
      if (history.nights[times] === night) (got[times++] as number)++;
    }
  }
  return counts.some(({ got }) => got.slice(1).some(Boolean)) ? counts : undefined;
}

/** It pauses often, so that its caller can leave the screen free. */
export function* posterior(counts: Counts): Generator<void, Abundance> {
  const caught = sum(counts.map(({ got }) => got[0] ?? 0));
  const seen = Math.min(caught, MOST_ANIMALS);
  const ratio = (12 * Math.max(seen, 5)) / 8;
  const far = steps(0, 1 / 31, 32).map((power) => Math.round(8 * ratio ** power));
  const unseen = [...new Set([...steps(0, 1, 8), ...far])];
  const edges = [-0.5, ...unseen.map((u, at) => (u + (unseen[at + 1] ?? u + 1)) / 2)];
  const width = (at: number) => (edges[at + 1] as number) - (edges[at] as number);

  const logs = unseen.map(() => [] as number[]);
  const sizes = unseen.map((u) => seen + u);
  for (const level of LEVELS) {
    const mean = 1 / (1 + Math.max(1, counts.length / USUAL_NIGHTS) * Math.exp(-level));
    for (const [at, spread] of SPREADS.entries()) {
      const prior = -0.5 * (level + 0.8) ** 2 + Math.log(WEIGHTS[at] as number);
      const step = spread ** 2 * mean * (1 - mean);
      const found = logLikelihoods(counts, sizes, seen / caught, mean, step);
      for (const [size, log] of found.entries()) logs[size]?.push(log + prior);
      yield;
    }
  }
  const ofSize = unseen.map((u, at) => {
    const orders = sum(steps(u + 1, 1, seen).map(Math.log));
    return logSum(logs[at] as number[]) + orders + Math.log(width(at) / (seen + u));
  });
  const total = logSum(ofSize);
  const [estimate = 0, lower = 0, upper = 0] = [0.5, 0.025, 0.975].map((share) => {
    let [at, left] = [0, share];
    const mass = () => Math.exp((ofSize[at] as number) - total);
    for (; mass() < left; at++) left -= mass();
    const missed = (edges[at] as number) + (width(at) * left) / mass();
    return caught + (Math.max(missed, 0) * caught) / seen;
  });
  return { estimate, lower, upper, cv: (upper - lower) / (3.92 * estimate) };
}

/** Of each size, for one level and spread, with the nights' effects, response and tau summed out. */
function logLikelihoods(
  counts: Counts,
  sizes: number[],
  share: number,
  mean: number,
  step: number,
) {
  const odds = (night: number, k: number) => (mean + k * step) / (1 - mean + (night - k) * step);
  const priors = RESPONSES.flatMap((b) => WEIGHTS.map((w) => Math.log(w) - 0.5 * (b / 0.7) ** 2));
  const logs = sizes.map(() => Float64Array.from(priors));
  const first = new Float64Array(EFFECTS.length);
  let marked = 0;
  for (const [night, { atRisk, got }] of counts.entries()) {
    const again = SHIFTS.map((shift) =>
      atRisk.reduce((log, animals, k) => {
        if (!animals) return log;
        const logit = Math.log(odds(night, k)) + shift;
        return log + share * ((got[k] as number) * logit - animals * Math.log1p(Math.exp(logit)));
      }, 0),
    );
    const topAgain = Math.max(...again);
    const scaled = again.map((log) => Math.exp(Math.max(log - topAgain, -300)));
    const weights = RESPONSES.flatMap((_, b) =>
      KERNELS.map((kernel) => kernel.map((height, e) => height * (scaled[2 * b + e] as number))),
    );
    const fresh = share * (got[0] as number);
    const logits = EFFECTS.map((effect) => Math.log(odds(night, 0)) + effect);
    const misses = logits.map((logit) => Math.log1p(Math.exp(logit)));
    for (const [at, log] of logs.entries()) {
      const unmarked = (sizes[at] as number) - marked;
      let top = -Infinity;
      for (let e = 0; e < first.length; e++) {
        first[e] = fresh * (logits[e] as number) - unmarked * (misses[e] as number);
        top = Math.max(top, first[e] as number);
      }
      for (let e = 0; e < first.length; e++) {
        first[e] = Math.exp(Math.max((first[e] as number) - top, -300));
      }
      for (let cell = 0; cell < log.length; cell++) {
        const weight = weights[cell] as number[];
        let factor = 0;
        for (let e = 0; e < first.length; e++)
          factor += (first[e] as number) * (weight[e] as number);
        (log[cell] as number) += Math.log(Math.max(factor, 1e-60)) + top + topAgain;
      }
    }
    marked += fresh;
  }
  return logs.map((log) => logSum([...log]));
}

function logSum(logs: number[]): number {
  const top = Math.max(...logs);
  return top + Math.log(logs.reduce((all, log) => all + Math.exp(log - top), 0));
}
