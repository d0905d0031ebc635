// The app's files, kept for opening with no network. A download can be cut or answered by a
// portal, and a browser can erase its caches and keep the worker, so the copy is never assumed.

import {
  addPlugins,
  getCacheKeyForURL,
  matchPrecache,
  PrecacheController,
  precacheAndRoute,
} from "workbox-precaching";

declare const self: ServiceWorkerGlobalScope;

const FILES = self.__WB_MANIFEST as { url: string; revision: string | null; sha256?: string }[];
const CODE = FILES.filter(({ sha256 }) => sha256);
const CACHE = new PrecacheController().strategy.cacheName;

const isPage = (url: string) => /(\/|\.html)$/.test(url.split(/[?#]/)[0] as string);

async function isSound(url: string, response: Response | undefined): Promise<boolean> {
  if (!response?.ok) return false;
  const expected = CODE.find((file) => url.includes(file.url))?.sha256;
  try {
    if (isPage(url)) {
      // Not by a digest: some proxies rewrite pages.
      const text = await response.clone().text();
      return text.includes("</html>") && CODE.every((file) => text.includes(file.url));
    }
    if (!expected) return true;
    const digest = await crypto.subtle.digest("SHA-256", await response.clone().arrayBuffer());
    return btoa(String.fromCharCode(...new Uint8Array(digest))) === expected;
  } catch {
    return false;
  }
}

export function keepOfflineCopy(): void {
  addPlugins([
    {
      cacheWillUpdate: async ({ request, response }) =>
        (await isSound(request.url, response)) ? response : null,
      // Else a damaged script would keep the app from opening even with a signal.
      async cachedResponseWillBeUsed({ request, cachedResponse }) {
        // A page whose script is gone may name one that the server no longer has.
        const needed = isPage(request.url) ? CODE : [];
        const held = await Promise.all(needed.map(({ url }) => matchPrecache(url)));
        const usable = held.every(Boolean) && (await isSound(request.url, cachedResponse));
        return usable ? cachedResponse : null;
      },
      // The browser's own cache may hold the bad download, for a year.
      fetchDidSucceed: async ({ request: { url }, response }) =>
        isPage(url) || (await isSound(url, response)) ? response : fetch(url, { cache: "reload" }),
    },
  ]);
  // Messaging apps add their own parameters to an invite's link.
  precacheAndRoute(FILES, { ignoreURLParametersMatching: [/./] });
}

/** The files that are missing or damaged. */
export async function faultyFiles(): Promise<string[]> {
  const faulty: string[] = [];
  for (const { url } of FILES)
    if (!(await isSound(url, await matchPrecache(url)))) faulty.push(url);
  return faulty;
}

export async function fetchAgain(url: string): Promise<void> {
  const response = await fetch(url, { cache: "reload", redirect: "error" });
  if (!(await isSound(url, response))) return;
  await (await caches.open(CACHE)).put(getCacheKeyForURL(url) as string, response);
}
