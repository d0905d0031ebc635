import herds from "../herds/protocol";
import { herdKey } from "../herds/rule";
import { drawOf } from "../herds/survey";
import { formatDay } from "../language";
import type { Form, Protocol } from "../protocol";
import type { Json, Problem } from "../records/record";
import { Home } from "./Home";
import { countedInMonthOf } from "./season";

function warnings({ herd }: Json, { study, original, observedOn }: Form): Problem[] {
  if (typeof herd !== "string") return [];
  if (!drawOf(study, herd)) return [{ code: "not_a_sentinel", field: "herd" }];
  const earlier = countedInMonthOf(study, observedOn).get(herdKey(herd));
  if (!earlier || earlier.id === original?.id) return [];
  const params = { day: formatDay(earlier.observed_on) };
  return [{ code: "counted_this_month", field: "herd", params }];
}

export default {
  name: "sentinel",
  kinds: {
    herd_count: { ...herds.kinds.herd_count, warnings },
    herd_unexamined: { ...herds.kinds.herd_unexamined, warnings },
  },
  Home,
} satisfies Protocol;
