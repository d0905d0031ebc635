import { readFileSync } from "node:fs";
import type { Plugin } from "vite";

/** Writes into the page what a browser too old to run the app is left showing, in each language. */
export function openingMessage(): Plugin {
  const paragraphs = ["en", "fr"].map((language) => {
    const words = JSON.parse(readFileSync(`../shared/locales/${language}/app.json`, "utf8"));
    return `<p lang="${language}">${words["app.old_browser"]}</p>`;
  });
  return {
    name: "opening-message",
    transformIndexHtml: () => [
      { tag: "div", attrs: { id: "opening" }, children: paragraphs.join(""), injectTo: "body" },
    ],
  };
}
