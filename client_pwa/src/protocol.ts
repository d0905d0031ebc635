// What a protocol provides. It is the default export of `src/<name>/protocol.tsx`; nothing else in
// the app names a protocol.

import type { ComponentType } from "preact";
import type { FieldRecord, Json, Problem } from "./records/record";
import type { Params } from "./routes";
import type { Study } from "./storage/study";

export interface ScreenProps {
  study: Study;
  params: Params;
}

/** A form being filled in. Widgets reach it by themselves. */
export interface Form {
  study: Study;
  /** Those of the form's link. */
  params: Params;
  /** As typed: a number may still be text. They are kept as a draft at each change. */
  values: Json;
  /** The values as the record would hold them: numbers read, blanks and unknown fields left out. */
  data: Json;
  observedOn: string;
  /** The record being corrected or mended. */
  original?: FieldRecord;
  /** A name may be a path, such as `counts.larvae`. */
  get(name: string): unknown;
  set(name: string, value: unknown): void;
  /** The errors to show now, and the warnings. Fields are named in full: `data.herd`. */
  errors: Problem[];
  warnings: Problem[];
}

/** One kind of record. Problems name their field as it is in `data`. */
export interface Kind<Data = Json> {
  /** The kind's name, in the user's language. */
  title(): string;
  /** For lists. `data` may be that of a refused record, or an unfinished draft. */
  summary(data: Partial<Data>, study: Study): { subject: string; detail: string };
  /** The fields of `data`. The form adds the date, note, observer, position and Save. */
  Fields?: ComponentType<{ form: Form }>;
  /** A new form's values; by default, its link's params. `observed_on` there sets the date. */
  initial?(params: Params, study: Study): Json;
  /** The rules across fields that the server has too. They see only data that fits the schema. */
  rules?(data: Data): Problem[];
  /** Errors that need the study to see. They stop a save on this tablet alone. */
  objections?(data: Partial<Data>, form: Form): Problem[];
  /** Shown while typing; they never stop a save. */
  warnings?(data: Partial<Data>, form: Form): Problem[];
  /** Where to go after saving a new record; by default, home. */
  next?(record: FieldRecord<Data>, study: Study): string;
  /** Gives a new record's form a second button, "Save and next", which leads to this link. */
  following?(record: FieldRecord<Data>, study: Study): string;
  /** Where a new record's form leads when it is left unsaved; by default, home. */
  back?(params: Params, study: Study): string;
  /** The links of the other forms whose drafts a new record makes pointless. */
  settles?(params: Params, study: Study): string[];
  /** Fields too large to hold in memory. `study.records()` and summaries do not see them. */
  bulky?: string[];
}

export interface Protocol {
  /** As on the server, and as its file in `shared/contract/schemas`. */
  name: string;
  kinds: Record<string, Kind>;
  /** Answers "do I go on, and where?". It starts with a `DecisionCard`. */
  Home: ComponentType<ScreenProps>;
  /** Further screens, reached by `studyLink(study, name, params)`. */
  screens?: Record<string, ComponentType<ScreenProps>>;
}

/** Lets a kind be written against the type of its own data. */
export function kind<Data>(described: Kind<Data>): Kind {
  return described as unknown as Kind;
}
