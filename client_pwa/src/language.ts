// Words and numbers, from the catalogue that the server shares.

import { prefer, preference } from "./preferences";
import type { Json, Problem } from "./records/record";

export type Language = "en" | "fr";
type Catalogue = Record<string, string>;

const FILES = import.meta.glob<Catalogue>(["../../shared/locales/*/*.json", "!**/*desk*.json"], {
  eager: true,
  import: "default",
});
const CATALOGUES: Record<Language, Catalogue> = { en: {}, fr: {} };
for (const [path, words] of Object.entries(FILES)) {
  Object.assign(CATALOGUES[path.includes("/fr/") ? "fr" : "en"], words);
}

export let language: Language = /^fr/i.test(preference("language") ?? navigator.language)
  ? "fr"
  : "en";

export function chooseLanguage(chosen: Language): void {
  language = chosen;
  prefer("language", chosen);
}

export function knows(key: string): boolean {
  return key in CATALOGUES[language];
}

/** The message for `key`, or for `key.one` where there is one and `count` is singular. */
export function t(key: string, params: Json = {}): string {
  const words = CATALOGUES[language];
  const singular = params.count === 1 || (params.count === 0 && language === "fr");
  const message = (singular && words[`${key}.one`]) || words[key];
  if (message === undefined) console.error(`No message for ${key}`);
  return (message ?? key).replace(/\{(\w+)\}/g, (_, name: string) => asText(params[name] ?? "…"));
}

export function problemText({ code, params = {}, message }: Problem): string {
  const key = `problem.${code}`;
  const needs = CATALOGUES[language][key]?.match(/\{\w+(?=\})/g) ?? [];
  const complete = knows(key) && needs.every((name) => name.slice(1) in params);
  return complete || !message ? t(key, params) : message;
}

export function decimalMark(): string {
  return language === "fr" ? "," : ".";
}

/** A number has all its digits, and the language's decimal mark. */
export function asText(value: unknown): string {
  return typeof value === "number" ? `${value}`.replace(".", decimalMark()) : `${value}`;
}

// Not Intl: building its formatters is the slowest thing that a slow tablet would do on opening.
export function formatNumber(value: number | null | undefined, decimals = 0): string {
  if (value === null || value === undefined) return "—";
  const [whole = "", fraction] = value.toFixed(decimals).split(".");
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, language === "fr" ? "\u202f" : ",");
  return fraction ? grouped + decimalMark() + fraction : grouped;
}

export function formatPercent(proportion: number | null | undefined, decimals = 1): string {
  if (proportion === null || proportion === undefined) return "—";
  return formatNumber(100 * proportion, decimals) + (language === "fr" ? "\u202f%" : "%");
}

/** `2026-06-15` as `15 Jun 2026`, whatever the time zone. */
export function formatDay(day: string): string {
  const [year, month = 0, date] = day.slice(0, 10).split("-").map(Number);
  const name = t("app.months").split(" ")[month - 1];
  return name ? `${date} ${name} ${year}` : day;
}

/** How long ago a moment of the tablet's clock was. */
export function formatAge(moment: number): string {
  const minutes = Math.floor((Date.now() - moment) / 60_000);
  if (minutes < -1) return t("app.age.unknown");
  if (minutes < 1) return t("app.age.now");
  if (minutes < 60) return t("app.age.minutes", { count: minutes });
  if (minutes < 48 * 60) return t("app.age.hours", { count: Math.floor(minutes / 60) });
  return t("app.age.days", { count: Math.floor(minutes / 1440) });
}
