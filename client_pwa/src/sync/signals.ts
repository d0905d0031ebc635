// How the tabs and the service worker call on each other.

export const BACKGROUND_SYNC = "send-records";
export const TAKE_OVER = "take-over";
/** Sent with a port, on which the worker says whether its copy is whole, and again once mended. */
export const CHECK_COPY = "check-copy";

/** Carries a word that the database has changed. Old Safari has none. */
export const changes =
  typeof BroadcastChannel === "undefined" ? undefined : new BroadcastChannel("fieldtally");
