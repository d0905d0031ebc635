import type { Entry, Sealed } from "./journal";

const keyOf = (change: Entry & Sealed) =>
  change.type === "record" ? change.record.id : change.seal;

/** This tablet's copies of others' records and of reviews. After a restore they may be the last. */
export class Copies {
  /** Those that a restored server has not shown to have, oldest first. */
  readonly lacking = new Map<string, Entry>();
  private heard: Entry[] = [];

  all(): Entry[] {
    return [...this.heard, ...this.lacking.values()];
  }

  apply(entry: Entry): void {
    if (entry.type === "resend") {
      for (const change of this.heard) this.lacking.set(keyOf(change) ?? "", change);
      this.heard = [];
    } else if (entry.type === "returned") {
      for (const key of entry.keys) this.lacking.delete(key);
    } else {
      const key = keyOf(entry);
      if (!key) return;
      this.heard.push(entry);
      if (this.lacking.size) this.lacking.delete(key);
    }
  }
}
