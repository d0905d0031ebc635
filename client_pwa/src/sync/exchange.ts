// One study's sync, as docs/api.md describes it. It runs in the pages and in the service worker.

import { isObject, type Json, localMoment, type Problem, TOO_LARGE } from "../records/record";
import {
  amendMembership,
  type Decision,
  type Membership,
  type Parcel,
  parcelText,
  rowsOf,
  type StudyInfo,
  storeInfo,
  type Writing,
} from "../storage/database";
import { eraseStored } from "../storage/erasure";
import { append, type Entry } from "../storage/journal";
import type { Study } from "../storage/study";
import { RequestFailure, request } from "./http";
import { unpoolSettled } from "./pooling";

const BATCH_RECORDS = 200;
const BATCH_LENGTH = 500_000;

interface Receipt {
  id: string;
  status: "accepted" | "duplicate" | "rejected";
  errors?: Problem[];
}

type Copy = [key: string, change: Entry];

interface Reply {
  receipts: Receipt[];
  changes: Entry[];
  cursor: unknown;
  more: boolean;
  resend: boolean;
  decision: Decision;
  reopened: boolean;
  revision: unknown;
  stale: boolean;
  fitted: unknown;
  /** There when they are other than those held. */
  estimates?: Json | null;
  server_time: string;
}

/** Sends all that waits and pulls all that is new. Throws at the first failure, losing nothing. */
export async function synchronise(study: Study): Promise<void> {
  await study.refresh();
  const { token } = study.membership;
  try {
    await exchangeRecords(study);
    await fetchInfoIfRevised(study);
    const { carried } = study;
    for (const parcel of carried) await deliver(study, parcel);
    if (carried.length) await exchangeRecords(study);
    await unpoolSettled(study);
  } catch (error) {
    const shutOut = error instanceof RequestFailure && error.status === 401 && error.refusal;
    if (shutOut && study.membership.token === token && !study.membership.revoked) {
      await study.change((stores) => amendMembership(stores, study.id, { revoked: true }));
    }
    throw error;
  }
}

export function fetchInfo(id: string, token: string): Promise<StudyInfo> {
  return request<StudyInfo>(`/studies/${id}`, {
    token,
    expect: (info): info is Json & StudyInfo => info.id === id && isObject(info.settings),
  });
}

async function exchangeRecords(study: Study): Promise<void> {
  let limit = BATCH_RECORDS;
  let more = true;
  const { lacking } = study.holdings.copies;
  while (more || study.holdings.waiting.size || lacking.size) {
    const sender = study.membership;
    const batch = await nextBatch(study, limit);
    // Only once all is pulled is it known which copies the server lacks.
    // An erasure goes at once, or the server would take the blanked records for other ones.
    const erasures = [...lacking].filter(([, { type }]) => type === "erasure");
    const copies: Copy[] = more || batch.size ? erasures : [...lacking].slice(0, limit);
    const [alone, second] = batch.keys();
    try {
      more = await storeReply(study, sender, await send(sender, batch, copies), copies);
    } catch (error) {
      if (!(error instanceof RequestFailure && error.status === 413)) throw error;
      if (copies.length > 1 && copies !== erasures) {
        limit = Math.ceil(copies.length / 2);
        continue;
      }
      if (!alone) throw error;
      limit = second ? Math.ceil(batch.size / 2) : BATCH_RECORDS;
      if (!second) await setAside(study, alone);
    }
  }
}

/** The JSON text of the oldest waiting records, by id. */
async function nextBatch(study: Study, limit: number): Promise<Map<string, string>> {
  const batch = new Map<string, string>();
  // A large file goes last, so that on a poor link it holds up nothing else.
  const queue = [...study.holdings.waiting].sort((a, b) => Number(!!a.bulky) - Number(!!b.bulky));
  let length = 0;
  for (const own of queue.slice(0, limit)) {
    if (own.bulky && batch.size) break;
    const text = JSON.stringify(await study.whole(own));
    length += text.length;
    if (batch.size && length > BATCH_LENGTH) break;
    batch.set(own.record.id, text);
  }
  return batch;
}

function send(
  { id, token, cursor, results }: Membership,
  batch: Map<string, string>,
  returned: Copy[],
): Promise<Reply> {
  const ids = [...batch.keys()];
  const copies = returned.map(([, change]) => change);
  const fitted = results?.fitted ?? 0;
  const head = JSON.stringify({ cursor, copies, fitted, sent_at: localMoment() }).slice(0, -1);
  return request<Reply>(`/studies/${id}/sync`, {
    token,
    body: `${head},"records":[${[...batch.values()].join(",")}]}`,
    expect: (reply): reply is Json & Reply =>
      Array.isArray(reply.changes) &&
      isObject(reply.decision) &&
      Array.isArray(reply.receipts) &&
      reply.receipts.length === ids.length &&
      reply.receipts.every((receipt, place) => receipt?.id === ids[place]),
  });
}

/** Returns whether to ask again. */
async function storeReply(
  study: Study,
  sender: Membership,
  reply: Reply,
  copies: Copy[],
): Promise<boolean> {
  const { receipts, resend, decision, reopened, stale, fitted, estimates } = reply;
  const revision = reply.more ? undefined : reply.revision;
  const ids = receipts
    .filter(({ status }) => status === "accepted" || status === "duplicate")
    .map(({ id }) => id);
  const entries: Entry[] = resend ? [{ type: "resend" }] : [];
  if (copies.length) entries.push({ type: "returned", keys: copies.map(([key]) => key) });
  if (ids.length) entries.push({ type: "accepted", ids });
  for (const { id, errors = [] } of receipts.filter(({ id }) => !ids.includes(id))) {
    entries.push({ type: "refused", id, errors });
  }
  const heardAt = Date.now();
  const clockError = heardAt - Date.parse(reply.server_time) || 0;
  let overtaken = false;
  await study.change(async (stores) => {
    const held = await stores.objectStore("memberships").get(study.id);
    // Another tab stored a reply meanwhile, which this one may be older than.
    overtaken = held?.cursor !== sender.cursor;
    if (overtaken) return;
    await append(stores, study.id, [...entries, ...reply.changes]);
    const erasures = reply.changes.filter((change) => change.type === "erasure");
    await eraseStored(stores, study.id, erasures);
    if (resend) await carryAgain(stores, study.id);
    await amendMembership(stores, study.id, {
      cursor: reply.cursor,
      revoked: false,
      word: { decision, reopened, stale, fitted, revision, heardAt, clockError },
      ...(resend && { revision: null }),
      ...(estimates !== undefined && { results: { estimates, fitted } }),
    });
  });
  // `change` hides a failure to read back, which here would loop for ever.
  await study.refresh();
  return overtaken || reply.more;
}

async function carryAgain(stores: Writing, study: string): Promise<void> {
  const parcels = stores.objectStore("parcels");
  for (const parcel of await parcels.getAll(rowsOf(study))) {
    if (parcel.state === "delivered") await parcels.put({ ...parcel, state: "carried" });
  }
}

function setAside(study: Study, id: string): Promise<void> {
  const errors = [TOO_LARGE];
  return study.change((stores) => append(stores, study.id, [{ type: "refused", id, errors }]));
}

async function fetchInfoIfRevised(study: Study): Promise<void> {
  const { id, token, word, revision } = study.membership;
  if (word?.revision === revision) return;
  const info = await fetchInfo(id, token);
  await study.change((stores) => storeInfo(stores, info));
}

async function deliver(study: Study, parcel: Parcel): Promise<void> {
  let outcome: Pick<Parcel, "state" | "problem"> = { state: "delivered" };
  try {
    await request(`/studies/${study.id}/handovers`, {
      token: study.membership.token,
      body: await parcelText(parcel),
      expect: (reply): reply is Json => Array.isArray(reply.receipts),
    });
  } catch (error) {
    if (!(error instanceof RequestFailure && isFinal(error))) throw error;
    outcome = { state: "refused", problem: error.problem };
  }
  await study.change(async (stores) => {
    await stores.objectStore("parcels").put({ ...parcel, ...outcome });
    await eraseStored(stores, study.id, [...new Set(study.holdings.erasures.values())]);
  });
}

/** Whether sending the same file again would get the same answer. */
function isFinal({ status, refusal }: RequestFailure): boolean {
  return status === 413 || (!!refusal && [400, 403, 404, 422].includes(status));
}
