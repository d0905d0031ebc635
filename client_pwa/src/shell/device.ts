// What the browser grants the app: offline use, updates, installation and lasting storage.

import { write } from "../storage/database";
import { TAKE_OVER } from "../sync/signals";
import { redraw } from "./tablet";

const LOW_SPACE_BYTES = 20_000_000;
const UPDATE_CHECK_MS = 3_600_000;

export const device: {
  offlineReady?: boolean;
  offlineRefused?: boolean;
  evictable?: boolean;
  lowOnSpace?: boolean;
  /** Set while a newer version of the app waits. */
  update?: () => void;
  install?: () => void;
} = {};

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
  watchWorker().catch(() => learn({ offlineRefused: !navigator.serviceWorker?.controller }));
}

async function checkStorage(): Promise<void> {
  const { storage } = navigator;
  const { quota = Infinity, usage = 0 } = (await storage?.estimate?.()) ?? {};
  learn({ lowOnSpace: quota - usage < LOW_SPACE_BYTES });
  learn({ evictable: !(await storage?.persist?.()) });
}

async function watchWorker(): Promise<void> {
  const workers = navigator.serviceWorker;
  const registration = await workers.register("./sw.js");
  workers.ready.then(() => learn({ offlineReady: true }));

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

  const check = () => registration.update().catch(() => {});
  addEventListener("online", check);
  setInterval(check, UPDATE_CHECK_MS);
}
