import { attachmentsOf } from "../records/extra";
import { Ledger, type Origin } from "../records/ledger";
import { ANSWER, type FieldRecord, type Problem, TOO_LARGE } from "../records/record";
import { Copies } from "./copies";
import { blank, type Erasure } from "./erasure";
import type { Entry, PhotoFate, Pooled, Review } from "./journal";

export interface OwnRecord {
  record: FieldRecord;
  state: "waiting" | "accepted" | "refused";
  errors?: Problem[];
  bulky?: boolean;
}

/** The server keeps the records that it refuses, but never saw one that was too large to send. */
export function isUnsent({ state, errors }: OwnRecord): boolean {
  return state === "waiting" || errors?.[0]?.code === TOO_LARGE.code;
}

/** What a study's journal adds up to. */
export class Holdings {
  /** In the order they were saved. */
  readonly own = new Map<string, OwnRecord>();
  readonly waiting = new Set<OwnRecord>();
  readonly refused = new Set<OwnRecord>();
  readonly pulled = new Map<string, FieldRecord>();
  /** The pulled records of each tablet, by its id. One that came twice is there twice. */
  readonly pulledFrom = new Map<string | undefined, FieldRecord[]>();
  readonly pooled = new Map<string, Pooled>();
  readonly reviews = new Map<string, Review & { answer?: string }>();
  /** The id of the record that puts each refused one right. */
  readonly mendedBy = new Map<string, string>();
  /** Of own records, and carried for other tablets, by name. */
  readonly photos = new Map<string, PhotoFate>();
  /** By the id of each record that has lost its personal parts. */
  readonly erasures = new Map<string, Erasure>();
  readonly copies = new Copies();
  /** Changes whenever the records that count may have. */
  edition = 0;
  private readonly ledgers = new Map<boolean, Ledger>();
  /** Of the corrections and withdrawals that the server has told of. */
  private readonly origins = new Map<string, Origin | undefined>();

  apply(entry: Entry): void {
    this.copies.apply(entry);
    switch (entry.type) {
      case "saved": {
        const { record, bulky } = entry;
        const own: OwnRecord = { record, bulky, state: "waiting", errors: undefined };
        this.own.set(record.id, own);
        this.waiting.add(own);
        if (record.photos) this.queuePhotos(record);
        this.admit(record);
        break;
      }
      case "accepted":
        for (const id of entry.ids) this.mark(id, "accepted");
        break;
      case "refused":
        this.mark(entry.id, "refused", entry.errors);
        break;
      case "retried":
        this.mark(entry.id, "waiting");
        break;
      case "record":
        this.noteOrigin(entry.record, entry.origin);
        // An own record comes back when its receipt was lost, or another tablet carried it.
        if (this.own.has(entry.record.id)) {
          this.mark(entry.record.id, "accepted");
        } else {
          this.pull(entry.record, entry.author_id);
        }
        this.admit(entry.record);
        break;
      case "pooled":
        if (this.own.has(entry.record.id) || this.pulled.has(entry.record.id)) break;
        this.unpool(entry.record.id);
        this.pooled.set(entry.record.id, entry);
        this.admit(entry.record);
        break;
      case "unpooled":
        for (const id of entry.ids) this.unpool(id);
        break;
      case "review":
        // A copy: an answer written on the entry would break the seal that it may go back with.
        this.reviews.set(entry.record, { ...entry });
        for (const ledger of this.ledgers.values()) ledger.review(entry.record, entry.action);
        this.edition++;
        break;
      case "photo":
        if (entry.fate === "erased") this.photos.delete(entry.name);
        else this.photos.set(entry.name, entry.fate);
        break;
      case "erasure":
        this.erase(entry);
        break;
      case "resend":
        for (const name of this.photos.keys()) this.photos.set(name, "waiting");
        this.pulled.clear();
        this.pulledFrom.clear();
        this.reviews.clear();
        this.mendedBy.clear();
        this.origins.clear();
        this.forgetLedgers();
        for (const [id, { record }] of this.own) {
          this.mark(id, "waiting");
          this.admit(record);
        }
        break;
    }
  }

  find(id: string): FieldRecord | undefined {
    return this.own.get(id)?.record ?? this.pulled.get(id) ?? this.pooled.get(id)?.record;
  }

  isRefused(id: string): boolean {
    return this.own.get(id)?.state === "refused";
  }

  waitingPhotos(): string[] {
    return [...this.photos].filter(([, fate]) => fate === "waiting").map(([name]) => name);
  }

  ledger(approvedOnly: boolean): Ledger {
    let ledger = this.ledgers.get(approvedOnly);
    if (!ledger) {
      ledger = new Ledger(approvedOnly);
      for (const record of this.admitted()) this.enter(ledger, record);
      for (const { record, action } of this.reviews.values()) ledger.review(record, action);
      this.ledgers.set(approvedOnly, ledger);
    }
    return ledger;
  }

  /**
   * What a ledger's `counting` would hold. Most records are never corrected, so only those that are
   * go through a ledger: putting all through one was most of the cost of opening a large study.
   */
  counting(approvedOnly: boolean): FieldRecord[] {
    const records = this.admitted();
    const linked = new Set<string>();
    for (const { id, supersedes } of records) if (supersedes) linked.add(id).add(supersedes);
    const ledger = new Ledger(approvedOnly);
    const alone = records.filter((record) => {
      if (!linked.has(record.id))
        return ledger.countsAlone(record, this.reviews.get(record.id)?.action);
      this.enter(ledger, record);
      const review = this.reviews.get(record.id);
      if (review) ledger.review(record.id, review.action);
      return false;
    });
    return alone.concat([...ledger.counting.values()]);
  }

  private queuePhotos({ photos, supersedes }: FieldRecord): void {
    const inherited = attachmentsOf(this.find(supersedes ?? ""), (id) => this.find(id)).photos;
    for (const name of photos ?? []) {
      if (!this.photos.has(name) && !inherited.includes(name)) this.photos.set(name, "waiting");
    }
  }

  /** In memory. The journal was rewritten as this entry was added. */
  private erase(erasure: Erasure): void {
    for (const name of erasure.photos) this.photos.delete(name);
    for (const id of erasure.records) {
      this.erasures.set(id, erasure);
      blank(this.find(id) ?? {}, erasure.keep);
      const review = this.reviews.get(id);
      if (review?.answer) review.answer = "…";
    }
    for (const copy of this.copies.all()) {
      if (copy.type === "record" && this.erasures.get(copy.record.id) === erasure) {
        blank(copy.record, erasure.keep);
      }
    }
    this.edition++;
  }

  private admitted(): FieldRecord[] {
    const own = [...this.own.values()].filter(({ state }) => state !== "refused");
    const held = [...own, ...this.pooled.values()].map(({ record }) => record);
    return held.concat([...this.pulled.values()]);
  }

  private pull(record: FieldRecord, author?: string): void {
    if (this.pooled.size) this.unpool(record.id);
    this.pulled.set(record.id, record);
    const others = this.pulledFrom.get(author);
    if (others) others.push(record);
    else this.pulledFrom.set(author, [record]);
  }

  private unpool(id: string): void {
    if (this.pooled.delete(id)) this.forgetLedgers();
  }

  private enter(ledger: Ledger, record: FieldRecord): void {
    ledger.add(record, this.origins.get(record.id));
  }

  private noteOrigin({ id, supersedes }: FieldRecord, origin?: Origin): void {
    if (!supersedes) return;
    if (this.find(id) && origin !== this.origins.get(id)) this.forgetLedgers();
    this.origins.set(id, origin);
  }

  private admit(record: FieldRecord): void {
    if (record.mends) this.mendedBy.set(record.mends, record.id);
    const queried = record.kind === ANSWER && this.reviews.get(String(record.data.record));
    if (queried) queried.answer = record.note || "…";
    if (this.ledgers.size) for (const ledger of this.ledgers.values()) this.enter(ledger, record);
    this.edition++;
  }

  private mark(id: string, state: OwnRecord["state"], errors?: Problem[]): void {
    const own = this.own.get(id);
    if (!own) return;
    // A ledger cannot take a record back.
    if (state === "refused" || own.state === "refused") this.forgetLedgers();
    own.errors = errors;
    if (state === own.state) return;
    if (own.state !== "accepted") this[own.state].delete(own);
    if (state !== "accepted") this[state].add(own);
    own.state = state;
  }

  private forgetLedgers(): void {
    this.ledgers.clear();
    this.edition++;
  }
}
