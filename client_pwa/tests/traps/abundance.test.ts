import { expect, test } from "vitest";
import { cases } from "../../../shared/contract/vectors/trap_abundance.json";
import { countsOf } from "../../src/traps/abundance";
import { closeTo, workedOut } from "./vectors";

test.each(cases)("$name", ({ histories, abundance }) => {
  const rows = histories.flatMap(([history, n]) => Array(n).fill(history));
  const counts = countsOf(
    rows.map((row) => ({
      nights: [...row].flatMap((mark, night) => (mark === "1" ? [night] : [])),
      lost: row.endsWith("x"),
    })),
    rows[0].replace("x", "").length,
  );
  expect(counts ? workedOut(counts) : null).toEqual(abundance && closeTo(abundance));
});
