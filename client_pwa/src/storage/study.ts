import { grouped } from "../grouped";
import { reckonDay } from "../records/clock";
import type { Ledger } from "../records/ledger";
import type { FieldRecord, Json } from "../records/record";
import {
  type Draft,
  type Membership,
  type Parcel,
  read,
  rowsOf,
  type StudyInfo,
  type Writing,
  write,
} from "./database";
import { Holdings, type OwnRecord } from "./holdings";
import { append, entriesSince, START } from "./journal";

interface SaveOptions {
  /** The routes of the drafts to drop in the same transaction. */
  drafts?: string[];
  /** Fields that stay on disk, out of memory. */
  bulky?: string[];
  /** Awaited once the record is safe, before the screens hear of it. */
  onDisk?(): Promise<void>;
}

/** One study as this tablet knows it, in memory. The database is the truth; `refresh` follows it. */
export class Study {
  readonly holdings = new Holdings();
  drafts: Draft[] = [];
  parcels: Parcel[] = [];
  /** Called after each refresh, and told whether this object made the change. */
  onChange: (written: boolean) => void = () => {};
  private bookmark = START;
  private refreshing: Promise<unknown> = Promise.resolve();
  private readonly derived = new Map<unknown, unknown>();

  private constructor(
    public membership: Membership,
    public info: StudyInfo,
  ) {}

  /** The studies on this tablet. Those already `open` are reused; `refresh` loads the others. */
  static list(open: readonly Study[] = []): Promise<Study[]> {
    return read(async (stores) => {
      const studies: Study[] = [];
      for (const membership of await stores.objectStore("memberships").getAll()) {
        const known = open.find(({ id }) => id === membership.id);
        const info = known?.info ?? (await stores.objectStore("studies").get(membership.id));
        if (info) studies.push(known ?? new Study(membership, info));
      }
      return studies;
    });
  }

  get id(): string {
    return this.membership.id;
  }

  /** By the server's clock, where the tablet's is known to be wrong. */
  get today(): string {
    return reckonDay(this.membership.word).day;
  }

  /** The protocol's `brief` of the latest fit that the tablet has heard of. */
  get estimates(): Json | null {
    return this.membership.results?.estimates ?? null;
  }

  /** The hand-over files that have yet to be delivered. */
  get carried(): Parcel[] {
    return this.parcels.filter(({ state }) => state === "carried");
  }

  /** How many records, copies, files and photos wait to be sent. */
  get queued(): number {
    const { holdings, carried } = this;
    const records = holdings.waiting.size + holdings.copies.lacking.size;
    return records + carried.length + holdings.waitingPhotos().length;
  }

  /** Decides which records count towards the results. */
  get ledger(): Ledger {
    return this.holdings.ledger(this.info.settings.approved_only === true);
  }

  /** The latest version of every tablet's records of a kind, approved or not: what has been done. */
  records<Data = Json>(kind: string): readonly FieldRecord<Data>[] {
    return (this.derive(currentByKind).get(kind) ?? []) as FieldRecord<Data>[];
  }

  /** Those of `records` that count. They differ only where the study counts approved ones alone. */
  counting<Data = Json>(kind: string): readonly FieldRecord<Data>[] {
    if (this.info.settings.approved_only !== true) return this.records(kind);
    return (this.derive(countingByKind).get(kind) ?? []) as FieldRecord<Data>[];
  }

  /** `compute(study)`, kept until the records or the settings change. Pass a top-level function. */
  derive<Result>(compute: (study: Study) => Result): Result {
    if (!this.derived.has(compute)) this.derived.set(compute, compute(this));
    return this.derived.get(compute) as Result;
  }

  /** An own record with its bulky fields. */
  async whole({ record, bulky }: OwnRecord): Promise<FieldRecord> {
    if (!bulky) return record;
    const row = await read((stores) => stores.objectStore("bulky").get([this.id, record.id]));
    return row?.record ?? record;
  }

  save(record: FieldRecord, { drafts = [], bulky = [], onDisk }: SaveOptions = {}): Promise<void> {
    const light = Object.entries(record.data).filter(([name]) => !bulky.includes(name));
    return this.change(async (stores) => {
      if (bulky.length) {
        await stores.objectStore("bulky").put({ study: this.id, id: record.id, record });
      }
      await append(stores, this.id, [
        bulky.length
          ? { type: "saved", record: { ...record, data: Object.fromEntries(light) }, bulky: true }
          : { type: "saved", record },
      ]);
      for (const draft of drafts) await stores.objectStore("drafts").delete([this.id, draft]);
    }, onDisk);
  }

  /** Queues refused records again, for when the cause has passed. */
  retry(...ids: string[]): Promise<void> {
    const entries = ids.map((id) => ({ type: "retried" as const, id }));
    return this.change((stores) => append(stores, this.id, entries));
  }

  /** Rejects only if nothing was written. */
  async change(
    work: (stores: Writing) => Promise<unknown>,
    onDisk?: () => Promise<void>,
  ): Promise<void> {
    await write(async (stores) => {
      const held = await stores.objectStore("memberships").getKey(this.id);
      if (!held) throw new Error("The study has been removed from this tablet.");
      await work(stores);
    });
    await onDisk?.();
    await this.refresh(true).catch(console.error);
  }

  refresh(written = false): Promise<void> {
    const done = this.refreshing.then(() => this.catchUp()).then(() => this.onChange(written));
    this.refreshing = done.catch(() => {});
    return done;
  }

  private async catchUp(): Promise<void> {
    const [membership, journal, drafts, parcels, info] = await read(async (stores) => {
      const rows = await Promise.all([
        stores.objectStore("memberships").get(this.id),
        entriesSince(stores, this.id, this.bookmark),
        stores.objectStore("drafts").getAll(rowsOf(this.id)),
        stores.objectStore("parcels").getAll(rowsOf(this.id)),
      ]);
      const revised = rows[0]?.infoEdition !== this.membership.infoEdition;
      return [...rows, revised && (await stores.objectStore("studies").get(this.id))] as const;
    });
    const { edition } = this.holdings;
    for (const entry of journal.entries) this.holdings.apply(entry);
    this.bookmark = journal.end;
    this.membership = membership ?? this.membership;
    this.info = info || this.info;
    this.drafts = drafts;
    this.parcels = parcels;
    if (info || edition !== this.holdings.edition) this.derived.clear();
  }
}

const byKind = (records: FieldRecord[]) => grouped(records, ({ kind }) => kind);
const currentByKind = (study: Study) => byKind(study.holdings.counting(false));
const countingByKind = (study: Study) => byKind(study.holdings.counting(true));

/** The records of the tablets whose team this one has taken over. */
export function inheritedRecords({ info, holdings }: Study): FieldRecord[] {
  const records = (info.replaces ?? []).flatMap((tablet) => holdings.pulledFrom.get(tablet) ?? []);
  return [...new Map(records.map((record) => [record.id, record])).values()];
}
