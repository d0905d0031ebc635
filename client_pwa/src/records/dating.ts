// The same doubts about a record's date as fieldtally_core/records/dating.py.

import { daysBetween } from "./days";
import type { Json } from "./record";

// A mistyped month is at least this far out.
const FAR_DAYS = 28;

/** The doubt's code, and the day that it rests on. `entered` are the days when it was written. */
export function dateDoubt(
  day: string,
  entered: string[],
  { opens_on: opens, closes_on: closes }: Json,
): [string, string] | undefined {
  if (!day) return undefined;
  if (typeof opens === "string" && day < opens) return ["before_opening", opens];
  if (typeof closes === "string" && day > closes) return ["after_closing", closes];
  const [first] = entered;
  const far = entered.every((other) => Math.abs(daysBetween(other, day)) >= FAR_DAYS);
  return first && far ? ["far_from_entry", first] : undefined;
}
