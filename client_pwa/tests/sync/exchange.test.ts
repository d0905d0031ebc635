// Races and orders that a real server cannot be made to produce on cue; tests/browser has the rest.

import { createHmac } from "node:crypto";
import { expect, test, vi } from "vitest";
import { append } from "../../src/storage/journal";
import { synchronise } from "../../src/sync/exchange";
import { handoverTexts } from "../../src/sync/handover";
import { anotherTab, enrolled, record } from "../enrolled";

/** Accepts everything, with `script(request, turn)` laid over each reply. Returns the requests. */
function serve(script = () => ({})) {
  const requests = [];
  vi.stubGlobal("fetch", async (url, { body, headers }) => {
    if (!url.endsWith("/sync")) {
      return Response.json({ id: "s", settings: {}, revision: 1 });
    }
    let stream = new Response(body).body;
    if (headers["Content-Encoding"]) stream = stream.pipeThrough(new DecompressionStream("gzip"));
    const request = await new Response(stream).json();
    const turn = requests.push(request);
    return Response.json({
      receipts: request.records.map(({ id }) => ({ id, status: "accepted" })),
      changes: [],
      cursor: `c${turn}`,
      decision: { status: "continue" },
      revision: 1,
      fitted: null,
      ...(await script(request, turn)),
    });
  });
  return requests;
}

const pulled = (one) => ({ type: "record", record: one, author: "Team B" });

test("a long queue goes in batches, with a bulky record whole, alone and last", async () => {
  const study = await enrolled();
  const logger = record({ content: "x".repeat(100_000) });
  await study.save(logger, { bulky: ["content"] });
  for (let n = 0; n < 201; n++) await study.save(record());
  const requests = serve();
  await synchronise(study);
  expect(requests.map(({ records }) => records.length)).toEqual([200, 1, 1]);
  expect(requests[2].records).toEqual([logger]);
  expect(study.holdings.waiting.size).toBe(0);
});

test("estimates come with a reply, and are kept until others come", async () => {
  const study = await enrolled();
  const requests = serve(({ fitted }) => ({ fitted: 7, ...(!fitted && { estimates: { n: 3 } }) }));
  await synchronise(study);
  await synchronise(study);
  expect(requests.map(({ fitted }) => fitted)).toEqual([0, 7]);
  expect(study.estimates).toEqual({ n: 3 });
});

test("pages are pulled until there are no more", async () => {
  const study = await enrolled();
  const requests = serve((_, turn) => ({ changes: [pulled(record())], more: turn < 3 }));
  await synchronise(study);
  expect(requests.map(({ cursor }) => cursor)).toEqual([null, "c1", "c2"]);
  expect(study.records("herd_count")).toHaveLength(3);
});

test("after a resend, the copies that the server has not shown again go back to it", async () => {
  const study = await enrolled();
  const [kept, lost] = [pulled(record()), pulled(record())];
  const review = { type: "review", record: kept.record.id, action: "reject", seal: "1" };
  const requests = serve(
    ({ copies }, turn) =>
      [{ changes: [kept, lost, review] }, { resend: true, more: true }, { changes: [kept] }][
        turn - 1
      ] ?? { changes: copies },
  );
  await synchronise(study);
  await synchronise(study);
  expect(requests.map(({ copies }) => copies)).toEqual([[], [], [], [lost, review]]);
  expect((await anotherTab()).records("herd_count")).toEqual([lost.record]);
});

test("resend drops what the server will not take back, and sends every own record again", async () => {
  const study = await enrolled();
  const own = record();
  const rejection = { type: "review", record: own.id, action: "reject" };
  await study.save(own);
  const script = [{ changes: [pulled(record()), rejection] }, { resend: true }];
  const requests = serve((_, turn) => script[turn - 1]);
  await synchronise(study);
  await synchronise(study);
  expect(requests.map(({ records }) => records)).toEqual([[own], [], [own], []]);
  expect(study.records("herd_count")).toEqual([own]);
});

test("a reply that another tab has overtaken is dropped, so an old review cannot return", async () => {
  const slow = await enrolled();
  const theirs = record();
  const review = (action) => ({ type: "review", record: theirs.id, action });
  serve(async (_, turn) => {
    if (turn === 2) return { changes: [pulled(theirs), review("reject"), review("clear")] };
    if (turn > 2) return {};
    await synchronise(await anotherTab());
    return { changes: [pulled(theirs), review("reject")] };
  });
  await synchronise(slow);
  expect(slow.records("herd_count")).toEqual([theirs]);
});

test("a hand-over file holds whole records, sealed as Node's own HMAC would", async () => {
  const study = await enrolled();
  const logger = record({ content: "Séno" });
  await study.save(logger, { bulky: ["content"] });
  const { payload, seal } = JSON.parse((await handoverTexts(study))[0]);
  expect(JSON.parse(payload)).toEqual([logger]);
  expect(seal).toBe(createHmac("sha256", "clé").update(`s\nt\n${payload}`).digest("hex"));
});

test("files that the server already has make way for waiting records in a hand-over", async () => {
  const study = await enrolled();
  const loggers = [1, 2, 3].map(() => record({ content: "x".repeat(5_000_000) }));
  for (const logger of loggers) await study.save(logger, { bulky: ["content"] });
  const ids = loggers.map(({ id }) => id);
  await study.change((stores) =>
    append(stores, study.id, [{ type: "accepted", ids: ids.slice(0, 2) }]),
  );
  const { payload } = JSON.parse((await handoverTexts(study))[0]);
  expect(JSON.parse(payload).map(({ id }) => id)).toEqual([ids[2], ids[0]]);
});

test("a pull that is cut short leaves the tablet knowing that it is behind", async () => {
  const study = await enrolled();
  serve((_, turn) => (turn === 2 ? Promise.reject(new Error("cut")) : { more: turn === 1 }));
  await expect(synchronise(study)).rejects.toThrow("no_connection");
  expect(study.membership.word.revision).not.toBe(study.membership.revision);
  await synchronise(study);
  expect(study.membership.word.revision).toBe(study.membership.revision);
});
