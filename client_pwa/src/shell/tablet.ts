// The running app: its studies, each kept in sync, and the screens told when anything changes.

import { problemText } from "../language";
import { forgetStudy } from "../storage/database";
import { waitingPhotos } from "../storage/photos";
import { Study } from "../storage/study";
import { STUDY_DELETED } from "../sync/exchange";
import { Scheduler } from "../sync/scheduler";
import { BACKGROUND_SYNC, changes } from "../sync/signals";
import { announce } from "../widgets/toast";

// Leaves the processor to the screen that follows an opening or a save.
const SEND_DELAY_MS = 250;

const schedulers = new Map<Study, Scheduler>();
let listener: () => void = () => {};

export function studies(): Study[] {
  return [...schedulers.keys()];
}

export function schedulerOf(study: Study): Scheduler | undefined {
  return schedulers.get(study);
}

export function onRedraw(callback: () => void): void {
  listener = callback;
}

export function redraw(): void {
  listener();
}

export function syncAll(): void {
  for (const scheduler of schedulers.values()) scheduler.now();
}

let reloading: Promise<unknown> = Promise.resolve();

/** Catches up with the database, which another tab or the service worker may have changed. */
export function reload(): Promise<void> {
  const done = reloading.then(async () => {
    const listed = await Study.list(studies());
    await Promise.all(listed.map((study) => study.refresh()));
    for (const [study, scheduler] of schedulers) {
      if (listed.includes(study)) continue;
      scheduler.stop();
      schedulers.delete(study);
    }
    for (const study of listed) if (!schedulers.has(study)) follow(study);
    redraw();
  });
  reloading = done.catch(() => {});
  return done;
}

export async function remove(study: Study): Promise<void> {
  await forgetStudy(study.id);
  changes?.postMessage(null);
  await reload();
}

export async function start(): Promise<void> {
  await reload();
  changes?.addEventListener("message", reload);
  addEventListener("online", syncAll);
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) reload().then(syncAll);
    else if (studies().some(unsent)) askForBackgroundSync();
  });
}

function unsent(study: Study): number {
  const carried = study.parcels.filter(({ state }) => state === "carried");
  return study.holdings.waiting.size + carried.length + waitingPhotos(study).length;
}

function follow(study: Study): void {
  const scheduler = new Scheduler(study, () => {
    if (scheduler.failure?.code !== STUDY_DELETED) return redraw();
    announce(problemText(scheduler.failure));
    remove(study);
  });
  const sendSoon = () => setTimeout(() => scheduler.now(), SEND_DELAY_MS);
  let before = unsent(study);
  study.onChange = (written) => {
    if (written) changes?.postMessage(null);
    if (written && unsent(study) > before) {
      sendSoon();
      askForBackgroundSync();
    }
    before = unsent(study);
    redraw();
  };
  schedulers.set(study, scheduler);
  sendSoon();
}

/** Has Chromium send the queue when the network returns, even with the app closed. */
async function askForBackgroundSync(): Promise<void> {
  type Syncing = ServiceWorkerRegistration & { sync?: { register(tag: string): Promise<void> } };
  const registration: Syncing | undefined = await navigator.serviceWorker?.ready;
  await registration?.sync?.register(BACKGROUND_SYNC).catch(console.warn);
}
