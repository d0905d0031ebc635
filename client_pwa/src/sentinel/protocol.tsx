import { herdKinds } from "../herds/kinds";
import type { Protocol } from "../protocol";
import { Home } from "./Home";
import { countedInMonthOf } from "./season";

export default {
  name: "sentinel",
  kinds: herdKinds({
    counted: ({ study, observedOn }) => countedInMonthOf(study, observedOn),
    stranger: "not_a_sentinel",
    repeated: "counted_this_month",
  }),
  Home,
} satisfies Protocol;
