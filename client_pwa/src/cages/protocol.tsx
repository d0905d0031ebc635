import type { Protocol } from "../protocol";
import { check, outcome, placing } from "./forms";
import { Home } from "./Home";
import { loggerFile } from "./loggerFile";
import { SeriesScreen } from "./SeriesScreen";

export default {
  name: "cages",
  kinds: {
    cage_series: placing,
    cage_check: check,
    incubator_result: outcome,
    logger_file: loggerFile,
  },
  Home,
  screens: { series: SeriesScreen },
} satisfies Protocol;
