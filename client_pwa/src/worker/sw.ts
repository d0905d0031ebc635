import { Study } from "../storage/study";
import { synchronise } from "../sync/exchange";
import { sendPhotos } from "../sync/photos";
import { BACKGROUND_SYNC, CHECK_COPY, changes, TAKE_OVER } from "../sync/signals";
import { faultyFiles, fetchAgain, keepOfflineCopy } from "./offlineCopy";

declare const self: ServiceWorkerGlobalScope;

keepOfflineCopy();

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("message", (event) => {
  if (event.data === TAKE_OVER) self.skipWaiting();
  if (event.data === CHECK_COPY) event.waitUntil(checkCopy(event.ports[0]));
});

let mending: Promise<unknown> | undefined;

async function checkCopy(port?: MessagePort): Promise<void> {
  const faulty = await faultyFiles();
  port?.postMessage(!faulty.length);
  if (!faulty.length) return;
  // One download serves every check made while it crosses a slow link.
  mending ??= Promise.allSettled(faulty.map(fetchAgain));
  await mending;
  mending = undefined;
  port?.postMessage(!(await faultyFiles()).length);
}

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
  const outcomes = await Promise.allSettled((await Study.list()).map(sendQueue));
  changes?.postMessage(null);
  if (outcomes.some(({ status }) => status === "rejected")) throw new Error("Records still wait.");
}

async function sendQueue(study: Study): Promise<void> {
  await study.refresh();
  // The browser also calls long after the open app has sent everything.
  if (!study.queued) return;
  await synchronise(study);
  await sendPhotos(study);
}
