import { expect, test } from "vitest";
import { chooseLanguage, formatDay, formatPercent, knows, problemText, t } from "../src/language";

const SOURCES = import.meta.glob("../src/**/*.{ts,tsx}", {
  eager: true,
  query: "raw",
  import: "default",
});

test.each(["en", "fr"])("every key and problem named in the source has words in %s", (language) => {
  chooseLanguage(language);
  const source = Object.values(SOURCES).join("\n");
  const keys = [
    ...[...source.matchAll(/(?:\bt\(\s*"|"(?=\w*app\.))([\w.]+)"/g)].map(([, key]) => key),
    ...[...source.matchAll(/\bcode: "(\w+)"/g)].map(([, code]) => `problem.${code}`),
  ];
  expect(keys.length).toBeGreaterThan(100);
  expect(keys.filter((key) => !knows(key))).toEqual([]);
});

test("French counts zero as singular, and writes its own numbers and days", () => {
  chooseLanguage("fr");
  expect(t("app.waiting", { count: 0 })).toBe("0 fiche en attente");
  expect(formatPercent(12.345)).toBe("1\u202f234,5\u202f%");
  expect(formatDay("2026-08-01")).toBe("1 août 2026");
});

test("a refusal is put in the tablet's language, or in the server's words if it is new", () => {
  chooseLanguage("en");
  const known = { code: "too_small", params: { minimum: 1 }, message: "Au moins 1." };
  expect(problemText(known)).toBe("This must be at least 1.");
  expect(problemText({ code: "from_the_future", message: "No." })).toBe("No.");
});
