// Addresses within the app. They live in the hash, so one cached page serves them all.

import { preference } from "./preferences";
import type { Study } from "./storage/study";

export type Params = Record<string, string>;

export interface Route {
  hash: string;
  path: string[];
  params: Params;
}

const FORMS = ["new", "correct", "withdraw", "answer"];

export function isForm({ path }: Route): boolean {
  return FORMS.includes(path[2] ?? "");
}

export function currentRoute(): Route {
  const [path = "", query] = location.hash.slice(2).split("?");
  const params = Object.fromEntries(new URLSearchParams(query));
  return { hash: location.hash, path: path.split("/"), params };
}

/** The screen's address, which is the same however the study's home was reached. */
export function currentPlace(): string {
  return location.hash.length > 2 ? location.hash : studyLink({ id: `${preference("study")}` });
}

/** The study's home, or with `screen` one of the app's or the protocol's screens. */
export function studyLink(study: Pick<Study, "id">, screen = "", params: Params = {}): string {
  const query = new URLSearchParams(params).toString();
  return `#/study/${study.id}/${screen}${query && "?"}${query}`;
}

/** A new record's form. `params` are its first values, and tell its draft from the others. */
export function formLink(study: Study, kind: string, params: Params = {}): string {
  return studyLink(study, `new/${kind}`, params);
}

export function recordLink(study: Study, id: string): string {
  return studyLink(study, `record/${id}`);
}

/** The form that corrects a record, or mends a refused one. */
export function correctionLink(study: Study, id: string): string {
  return studyLink(study, `correct/${id}`);
}

/** Goes there in place of this screen, so that Back does not return to a form already saved. */
export function leaveFor(link: string): void {
  history.replaceState(null, "", link);
  dispatchEvent(new Event("hashchange"));
}
