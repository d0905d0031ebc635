import type { Problem } from "../records/record";

export const STORAGE_FAILED: Problem = { code: "storage_failed", field: "" };

/** An error whose cause can be put to the user. */
export class Failure extends Error {
  constructor(readonly problem: Problem) {
    super(problem.code);
  }
}

/** The network and files fail with a `Failure`; what is left is the tablet's storage. */
export function problemOf(error: unknown): Problem {
  if (error instanceof Failure) return error.problem;
  console.warn(error);
  return STORAGE_FAILED;
}
