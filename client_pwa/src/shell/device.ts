// What the browser grants the app: offline use, updates, installation and lasting storage.

import { write } from "../storage/database";
import { CHECK_COPY, TAKE_OVER } from "../sync/signals";
import { redraw } from "./tablet";

const LOW_SPACE_BYTES = 20_000_000;
const UPDATE_CHECK_MS = 3_600_000;
const COPY_CHECK_MS = 300_000;
const COPY_RETRY_MS = 10_000;
const ANSWER_MS = 5_000;

export const device: {
  /** Undefined while it is being checked. */
  offlineReady?: boolean;
  offlineRefused?: boolean;
  evictable?: boolean;
  lowOnSpace?: boolean;
  /** Set while a newer version of the app waits. */
  update?: () => void;
  install?: () => void;
} = {};

/** Before version 126, Firefox reports a write as done before it is on disk. */
export const writesLate = Number(/Firefox\/(\d+)/.exec(navigator.userAgent)?.[1]) < 126;

function learn(facts: typeof device): void {
  Object.assign(device, facts);
  redraw();
}

export function watchDevice(): void {
  addEventListener("beforeinstallprompt", (event) => {
    event.preventDefault();
    const install = () => {
      (event as Event & { prompt(): void }).prompt();
      learn({ install: undefined });
    };
    learn({ install });
  });
  addEventListener("appinstalled", checkStorage);
  document.addEventListener("visibilitychange", checkStorage);
  checkStorage();
  addEventListener("online", checkOffline);
  document.addEventListener("visibilitychange", () => document.hidden || checkOffline());
  checkOffline();
  const lookForUpdate = () => watched?.update().catch(() => {});
  addEventListener("online", lookForUpdate);
  setInterval(lookForUpdate, UPDATE_CHECK_MS);
}

async function checkStorage(): Promise<void> {
  const { storage } = navigator;
  const { quota = Infinity, usage = 0 } = (await storage?.estimate?.()) ?? {};
  learn({ lowOnSpace: quota - usage < LOW_SPACE_BYTES });
  learn({ evictable: !(await storage?.persist?.()) });
}

let nextCheck: ReturnType<typeof setTimeout> | undefined;
let watched: ServiceWorkerRegistration | undefined;

function checkOfflineIn(ms: number): void {
  clearTimeout(nextCheck);
  nextCheck = setTimeout(checkOffline, ms);
}

function learnOffline(offlineReady: boolean, offlineRefused = false): void {
  checkOfflineIn(offlineReady ? COPY_CHECK_MS : COPY_RETRY_MS);
  learn({ offlineReady, offlineRefused });
}

/** Finds out whether the app would open with no network, and if not, tries to make it so. */
export async function checkOffline(): Promise<void> {
  const workers = navigator.serviceWorker;
  if (!workers) return learn({ offlineRefused: true });
  checkOfflineIn(COPY_RETRY_MS);
  // A first install on a slow link, or a worker that cannot start, is not ready either.
  const silence = setTimeout(() => learnOffline(false), ANSWER_MS);
  const conclude = (ready: boolean, refused?: boolean) => {
    clearTimeout(silence);
    learnOffline(ready, refused);
  };
  try {
    // Registering again takes up an install that failed.
    const held = await workers.getRegistration();
    const registration =
      held?.active || held?.installing ? held : await workers.register("./sw.js");
    if (registration !== watched) watchUpdates(registration);
    const { active, installing, waiting } = registration;
    if (active) {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => conclude(data);
      return active.postMessage(CHECK_COPY, [port2]);
    }
    const first = installing ?? waiting;
    first?.addEventListener("statechange", () => {
      if (first.state === "redundant") conclude(false);
      if (first.state !== "activated") return;
      clearTimeout(silence);
      checkOffline();
    });
  } catch (error) {
    // A `TypeError` is the network's; any other is the browser's refusal.
    conclude(false, !(error instanceof TypeError));
  }
}

function watchUpdates(registration: ServiceWorkerRegistration): void {
  const workers = navigator.serviceWorker;
  watched = registration;
  // Never by itself: the page reloads only when its user says so.
  const offer = () => {
    const { waiting, active } = registration;
    if (!waiting || !active) return;
    const update = async () => {
      // Queues behind any draft that is still being written.
      await write(async () => {}).catch(console.warn);
      if (waiting.state !== "installed") return location.reload();
      workers.addEventListener("controllerchange", () => location.reload());
      waiting.postMessage(TAKE_OVER);
    };
    learn({ update });
  };
  const awaitInstalled = () => registration.installing?.addEventListener("statechange", offer);
  registration.addEventListener("updatefound", awaitInstalled);
  awaitInstalled();
  offer();
}
