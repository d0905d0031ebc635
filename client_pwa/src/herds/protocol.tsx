import type { Protocol } from "../protocol";
import { Home } from "./Home";
import { herdKinds } from "./kinds";
import { survey } from "./survey";

export default {
  name: "herds",
  kinds: herdKinds({
    counted: ({ study }) => study.derive(survey).counted,
    stranger: "not_on_the_list",
    repeated: "counted_already",
  }),
  Home,
} satisfies Protocol;
