export type Json = Record<string, unknown>;

export const WITHDRAWAL = "withdrawal";
export const ANSWER = "answer";

export interface Place {
  latitude: number;
  longitude: number;
  accuracy_m?: number;
}

/** What a technician saves. It never changes: a correction is another record. */
export interface FieldRecord<Data = Json> {
  id: string;
  kind: string;
  observed_on: string;
  recorded_at: string;
  data: Data;
  supersedes?: string | null;
  note?: string;
  observer?: string | null;
  location?: Place | null;
  mends?: string | null;
  /** A correction that leaves either of these two out keeps its original's. */
  extra?: Json | null;
  photos?: string[] | null;
}

/** An error or a warning. Its words are `problem.<code>` in the catalogue. */
export interface Problem {
  code: string;
  field: string;
  params?: Json;
  /** The server's words, for a code that this version of the app does not know. */
  message?: string;
}

export const TOO_LARGE: Problem = { code: "too_large_to_send", field: "" };

export function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** By day and then id, so that every tablet agrees. */
function isEarlier<Data>(one: FieldRecord<Data>, other: FieldRecord<Data>): boolean {
  const sameDay = one.observed_on === other.observed_on;
  return sameDay ? one.id < other.id : one.observed_on < other.observed_on;
}

export function byDate<Data>(records: readonly FieldRecord<Data>[]): FieldRecord<Data>[] {
  return [...records].sort((one, other) => (isEarlier(one, other) ? -1 : 1));
}

/** Gives what was entered its id and its time. */
export function newRecord(entered: Omit<FieldRecord, "id" | "recorded_at">): FieldRecord {
  return { id: newId(), recorded_at: localMoment(), supersedes: null, note: "", ...entered };
}

/** The date on the tablet's clock. Records take theirs from `study.today`, which corrects it. */
export function localDay(moment = Date.now()): string {
  return localMoment(new Date(moment)).slice(0, 10);
}

export function localMoment(now = new Date()): string {
  const offset = -Math.round(now.getTimezoneOffset());
  const clock = new Date(now.getTime() + offset * 60_000).toISOString().slice(0, 19);
  const hoursAndMinutes = new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16);
  return `${clock}${offset < 0 ? "-" : "+"}${hoursAndMinutes}`;
}

// `crypto.randomUUID` needs Chrome 92 and HTTPS.
function newId(): string {
  const hex = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte, place) => {
    const marked = place === 6 ? 0x40 | (byte & 0x0f) : place === 8 ? 0x80 | (byte & 0x3f) : byte;
    return marked.toString(16).padStart(2, "0");
  }).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
