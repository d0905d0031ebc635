import { precacheAndRoute } from "workbox-precaching";
import { Study } from "../storage/study";
import { synchronise } from "../sync/exchange";
import { BACKGROUND_SYNC, changes, TAKE_OVER } from "../sync/signals";

declare const self: ServiceWorkerGlobalScope;

// Messaging apps add their own parameters to an invite's link.
precacheAndRoute(self.__WB_MANIFEST, { ignoreURLParametersMatching: [/./] });

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("message", (event) => {
  if (event.data === TAKE_OVER) self.skipWaiting();
});

self.addEventListener("sync", (event) => {
  const wakeUp = event as ExtendableEvent & { tag: string };
  if (wakeUp.tag === BACKGROUND_SYNC) wakeUp.waitUntil(sendEverything());
});

/** Rejects if anything is left, so that the browser tries again later. */
async function sendEverything(): Promise<void> {
  const windows = await self.clients.matchAll({ type: "window" });
  if (windows.some(({ visibilityState }) => visibilityState === "visible")) {
    throw new Error("The open app does its own sending.");
  }
  const outcomes = await Promise.allSettled((await Study.list()).map(synchronise));
  changes?.postMessage(null);
  if (outcomes.some(({ status }) => status === "rejected")) throw new Error("Records still wait.");
}
