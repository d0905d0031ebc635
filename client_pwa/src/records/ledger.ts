// Which records count. The same rule as fieldtally_core/records/ledger.py, on the same vectors.

import { ANSWER, type FieldRecord, WITHDRAWAL } from "./record";

export type Action = "approve" | "reject" | "query" | "clear";
export type Standing = "counts" | "superseded" | "outvoted" | "rejected" | "unapproved" | "remark";

/** Where a record was made. Blank is on a tablet under release 1, which counted every edit. */
export type Origin = "tablet" | "vouched" | "desk" | "";

export class Ledger {
  private readonly winners = new Map<string, FieldRecord>();
  private readonly records = new Map<string, FieldRecord>();
  private readonly reviews = new Map<string, Action>();
  private readonly corrections = new Map<string, string[]>();
  private readonly origins = new Map<string, Origin>();
  /** Tablets' edits that go against a coordinator's word. */
  private readonly contested = new Set<string>();
  /** Records whose families have changed. Each is weighed once, when next asked about. */
  private readonly unsettled = new Set<string>();

  constructor(private readonly approvedOnly = false) {}

  get counting(): ReadonlyMap<string, FieldRecord> {
    this.settle();
    return this.winners;
  }

  add(record: FieldRecord, origin: Origin = "tablet"): void {
    const { id, supersedes } = record;
    if (this.records.has(id)) return;
    this.records.set(id, record);
    if (supersedes) {
      this.origins.set(id, origin);
      const others = this.corrections.get(supersedes);
      if (others) others.push(id);
      else this.corrections.set(supersedes, [id]);
    }
    if (supersedes || this.corrections.has(id)) this.unsettled.add(id);
    else if (this.countsAlone(record)) this.winners.set(id, record);
  }

  /** Applies a review, which replaces any earlier one of that record. */
  review(id: string, action: Action): void {
    this.reviews.set(id, action);
    this.unsettled.add(id);
  }

  /** The versions linked to a record, originals first, with their number of ancestors. */
  family(id: string): Map<string, number> {
    const root = this.root(id);
    const depths = new Map([[root, 0]]);
    for (const [parent, depth] of depths) {
      for (const child of this.corrections.get(parent) ?? []) {
        if (child !== root) depths.set(child, depth + 1);
      }
    }
    return depths;
  }

  /** The family's latest versions: the longest line of corrections first, then the greatest id. */
  rivals(id: string): string[] {
    this.settle();
    const replaced = new Set<unknown>();
    const latest: [string, number][] = [];
    for (const [member, depth] of [...this.family(id)].reverse()) {
      const eligible = this.eligible(member);
      if (eligible && !replaced.has(member)) latest.push([member, depth]);
      if (depth && (eligible || replaced.has(member))) {
        replaced.add(this.records.get(member)?.supersedes);
      }
    }
    return latest.sort((a, b) => b[1] - a[1] || (b[0] > a[0] ? 1 : -1)).map(([member]) => member);
  }

  /** `remark` is a withdrawal or an answer in force: it holds no observation to count. */
  standing(id: string): Standing {
    if (this.counting.has(id)) return "counts";
    if (this.reviews.get(id) === "reject") return "rejected";
    if (!this.eligible(id)) {
      const overtaken =
        this.contested.has(id) && this.rivals(id).some((one) => this.line(one).has(id));
      return overtaken ? "superseded" : "unapproved";
    }
    const place = this.rivals(id).indexOf(id);
    if (place < 0) return "superseded";
    return place === 0 ? "remark" : "outvoted";
  }

  /** Whether this edit, or one of this record, waits for a coordinator's approval. */
  ruled(id: string): boolean {
    this.settle();
    const review = this.reviews.get(id);
    const spoken = review === "approve" || review === "reject" || this.origins.get(id) === "desk";
    return spoken || this.contested.has(id);
  }

  /** Whether a record counts if it has no other version. */
  countsAlone(record: FieldRecord, review = this.reviews.get(record.id)): boolean {
    return record.kind !== WITHDRAWAL && record.kind !== ANSWER && this.allows(record, review);
  }

  private eligible(id: string): boolean {
    const record = this.records.get(id);
    return !!record && this.allows(record, this.reviews.get(id));
  }

  private allows({ id, kind }: FieldRecord, review?: Action): boolean {
    if (this.contested.has(id)) return this.origins.get(id) === "";
    return this.approvedOnly && kind !== ANSWER ? review === "approve" : review !== "reject";
  }

  /** The first original. Records that supersede each other in a ring start at its least id. */
  private root(id: string): string {
    const line = [...this.line(id)];
    const last = line[line.length - 1] ?? id;
    const parent = this.records.get(last)?.supersedes;
    return parent ? (line.slice(line.indexOf(parent)).sort()[0] ?? parent) : last;
  }

  /** A record, and then the earlier versions that it comes from. */
  private line(id: string): Set<string> {
    const line = new Set([id]);
    for (const member of line) line.add(this.records.get(member)?.supersedes || member);
    return line;
  }

  /** Edits beside a version that a coordinator stands by, or after or like a rejected one. */
  private contest(members: string[]): void {
    const content = (id: string) => {
      const { kind, data = {} } = this.records.get(id) ?? {};
      return JSON.stringify([kind, Object.entries(data).sort()]);
    };
    const rejected = new Set(members.filter((id) => this.reviews.get(id) === "reject"));
    const turnedDown = new Set([...rejected].map(content));
    const upheld = new Set(
      members.filter(
        (id) =>
          !rejected.has(id) &&
          (this.reviews.get(id) === "approve" || this.origins.get(id) === "desk"),
      ),
    );
    const afterRejected = new Set(rejected);
    for (const id of members) {
      this.contested.delete(id);
      const original = this.records.get(id)?.supersedes;
      if (!original) continue;
      if (afterRejected.has(original)) afterRejected.add(id);
      const against =
        upheld.size || afterRejected.has(id) || (rejected.size && turnedDown.has(content(id)));
      if (against && !upheld.has(id) && !rejected.has(id)) this.contested.add(id);
    }
  }

  private settle(): void {
    if (!this.unsettled.size) return;
    // Emptied first, as `rivals` would begin again.
    const changed = new Set(this.unsettled);
    this.unsettled.clear();
    for (const id of changed) {
      const members = [...this.family(id).keys()];
      for (const member of members) {
        this.winners.delete(member);
        changed.delete(member);
      }
      if (!this.approvedOnly) this.contest(members);
      const winner = this.records.get(this.rivals(id)[0] ?? "");
      if (winner && this.countsAlone(winner)) this.winners.set(winner.id, winner);
    }
  }
}
