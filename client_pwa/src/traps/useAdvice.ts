// The advice to show. The tablet works out an abundance in slices, once the screen is drawn.

import { useEffect, useState } from "preact/hooks";
import type { Study } from "../storage/study";
import { confirmedDecision } from "../widgets/DecisionCard";
import { type Abundance, type Counts, posterior } from "./abundance";
import { type Advice, advise, evidenceOf } from "./advice";
import { kitOf, planOf } from "./records";

const SLICE_MS = 15;

const worked = new Map<string, Abundance>();

function evidence(study: Study) {
  return evidenceOf({
    plan: planOf(study),
    kit: kitOf(study),
    rounds: study.counting("trap_round"),
    captures: study.counting("capture"),
    merges: study.counting("tag_merge"),
  });
}

/** `pending` is an abundance that the advice still lacks. */
export function currentAdvice(study: Study): { advice: Advice; pending?: Counts } {
  const confirmed = confirmedDecision(study) as Advice | undefined;
  // One heard from release 1 has no blocks.
  if (confirmed) return { advice: { ...confirmed, blocks: confirmed.blocks ?? [] } };
  let pending: Counts | undefined;
  const advice = advise(study.derive(evidence), (counts) => {
    const found = worked.get(JSON.stringify(counts));
    if (!found) pending = counts;
    return found;
  });
  return { advice, pending };
}

export function useAdvice(study: Study): { advice: Advice; working: boolean } {
  const [, redraw] = useState(0);
  const { advice, pending } = currentAdvice(study);
  const key = JSON.stringify(pending);
  useEffect(() => {
    if (!key) return;
    const work = posterior(JSON.parse(key));
    let timer = setTimeout(function slice() {
      for (const until = performance.now() + SLICE_MS; ; ) {
        const step = work.next();
        if (step.done) return redraw(worked.set(key, step.value).size);
        if (performance.now() > until) break;
      }
      timer = setTimeout(slice);
    });
    return () => clearTimeout(timer);
  }, [key]);
  return { advice, working: !!pending };
}
