import type { Plugin } from "vite";

/**
 * Ships the app as a classic script. Chromium compiles those whole when a service worker caches
 * them, whereas it compiles a module function by function while the user waits.
 */
export function classicScript(): Plugin {
  return {
    name: "classic-script",
    apply: "build",
    config: () => ({
      build: {
        cssCodeSplit: false,
        modulePreload: false,
        rolldownOptions: { output: { format: "iife", strict: true } },
      },
    }),
    transformIndexHtml: {
      order: "post",
      handler: (html) => html.replace('type="module" crossorigin', "defer"),
    },
  };
}
