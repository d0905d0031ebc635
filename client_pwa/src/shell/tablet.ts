// The running app: its studies, each kept in sync, and the screens told when anything changes.

import { problemText } from "../language";
import { preference } from "../preferences";
import { currentRoute, isForm } from "../routes";
import { dropStudy, type Parcel, write } from "../storage/database";
import { Study } from "../storage/study";
import { leaveDeletedStudy, leftParcels, STUDY_DELETED } from "../sync/deletion";
import { Scheduler } from "../sync/scheduler";
import { BACKGROUND_SYNC, changes } from "../sync/signals";
import { announce } from "../widgets/toast";

const schedulers = new Map<Study, Scheduler>();
let listener: () => void = () => {};

export let unsentOfDeleted: Parcel[] = [];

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
    const [listed, left] = await Promise.all([Study.list(studies()), leftParcels()]);
    unsentOfDeleted = left;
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

export async function remove(study: string): Promise<void> {
  await write((stores) => dropStudy(stores, study));
  changes?.postMessage(null);
  await reload();
}

export async function start(): Promise<void> {
  await reload();
  changes?.addEventListener("message", reload);
  addEventListener("online", syncAll);
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) reload().then(syncAll);
    else if (studies().some(({ queued }) => queued)) askForBackgroundSync();
  });
}

function isWatched(study: Study): boolean {
  const route = currentRoute();
  const shown = route.path[0] === "study" ? route.path[1] : preference("study");
  return !document.hidden && shown === study.id && !isForm(route);
}

function follow(study: Study): void {
  const onSync = async () => {
    const { failure, running } = scheduler;
    redraw();
    if (running || failure?.code !== STUDY_DELETED) return;
    await leaveDeletedStudy(study);
    changes?.postMessage(null);
    await reload();
    announce(problemText(failure));
  };
  const scheduler: Scheduler = new Scheduler(study, onSync, () => isWatched(study));
  let before = study.queued;
  study.onChange = (written) => {
    const { queued } = study;
    if (written) changes?.postMessage(null);
    if (written && queued > before) {
      scheduler.soon();
      askForBackgroundSync();
    }
    before = queued;
    redraw();
  };
  schedulers.set(study, scheduler);
  scheduler.soon();
}

/** Has Chromium send the queue when the network returns, even with the app closed. */
async function askForBackgroundSync(): Promise<void> {
  type Syncing = ServiceWorkerRegistration & { sync?: { register(tag: string): Promise<void> } };
  const registration: Syncing | undefined = await navigator.serviceWorker?.ready;
  await registration?.sync?.register(BACKGROUND_SYNC).catch(console.warn);
}
