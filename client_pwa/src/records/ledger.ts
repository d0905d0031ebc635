// Which records count. The same rule as fieldtally_core/records/ledger.py, on the same vectors.

import { ANSWER, type FieldRecord, WITHDRAWAL } from "./record";

export type Action = "approve" | "reject" | "query" | "clear";
export type Standing = "counts" | "superseded" | "outvoted" | "rejected" | "unapproved" | "remark";

export class Ledger {
  readonly counting = new Map<string, FieldRecord>();
  private readonly records = new Map<string, FieldRecord>();
  private readonly reviews = new Map<string, Action>();
  private readonly corrections = new Map<string, string[]>();

  constructor(private readonly approvedOnly = false) {}

  add(record: FieldRecord): void {
    const { id, supersedes } = record;
    if (this.records.has(id)) return;
    this.records.set(id, record);
    if (supersedes) {
      this.corrections.set(supersedes, [...(this.corrections.get(supersedes) ?? []), id]);
    }
    if (supersedes || this.corrections.has(id)) this.settle(id);
    else if (this.countsAlone(record)) this.counting.set(id, record);
  }

  /** Applies a review, which replaces any earlier one of that record. */
  review(id: string, action: Action): void {
    this.reviews.set(id, action);
    this.settle(id);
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
    if (!this.eligible(id)) return "unapproved";
    const place = this.rivals(id).indexOf(id);
    if (place < 0) return "superseded";
    return place === 0 ? "remark" : "outvoted";
  }

  /** Whether a record counts if it has no other version. */
  countsAlone(record: FieldRecord, review = this.reviews.get(record.id)): boolean {
    return record.kind !== WITHDRAWAL && record.kind !== ANSWER && this.allows(record, review);
  }

  private eligible(id: string): boolean {
    const record = this.records.get(id);
    return !!record && this.allows(record, this.reviews.get(id));
  }

  private allows({ kind }: FieldRecord, review?: Action): boolean {
    return this.approvedOnly && kind !== ANSWER ? review === "approve" : review !== "reject";
  }

  /** The first original. Records that supersede each other in a ring start at its least id. */
  private root(id: string): string {
    const line = new Set([id]);
    let member = id;
    for (;;) {
      const parent = this.records.get(member)?.supersedes;
      if (!parent) return member;
      if (line.has(parent)) {
        const walked = [...line];
        return walked.slice(walked.indexOf(parent)).sort()[0] ?? parent;
      }
      line.add(parent);
      member = parent;
    }
  }

  private settle(id: string): void {
    for (const member of this.family(id).keys()) this.counting.delete(member);
    const winner = this.records.get(this.rivals(id)[0] ?? "");
    if (winner && this.countsAlone(winner)) this.counting.set(winner.id, winner);
  }
}
