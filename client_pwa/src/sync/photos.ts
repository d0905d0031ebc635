// Photos follow their records, apart from the exchange, so that no decision waits for one.

import type { Json } from "../records/record";
import { append, type PhotoFate } from "../storage/journal";
import { photoOf } from "../storage/photos";
import type { Study } from "../storage/study";
import { RequestFailure, request } from "./http";

const sending = new Set<Study>();

/** Stops for any record that waits. Throws at the first failure, losing nothing. */
export async function sendPhotos(study: Study): Promise<void> {
  if (sending.has(study)) return;
  sending.add(study);
  try {
    while (!study.holdings.waiting.size) {
      const [name] = study.holdings.waitingPhotos();
      if (!name) return;
      const entry = { type: "photo" as const, name, fate: await send(study, name) };
      await study.change(async (stores) => {
        await append(stores, study.id, [entry]);
        if (entry.fate === "erased") await stores.objectStore("photos").delete([study.id, name]);
      });
      // `change` hides a failure to read back, which here would loop for ever.
      await study.refresh();
    }
  } finally {
    sending.delete(study);
  }
}

async function send(study: Study, name: string): Promise<PhotoFate> {
  const body = await photoOf(study, name);
  if (!body) return "erased";
  try {
    await request(`/studies/${study.id}/photos/${name}`, {
      token: study.membership.token,
      method: "PUT",
      body,
      expect: (reply): reply is Json => reply.sha256 === name,
    });
    return "sent";
  } catch (error) {
    if (!(error instanceof RequestFailure)) throw error;
    const { status, refusal } = error;
    if (refusal?.code === "photo_erased") return "erased";
    if (status === 413 || (refusal && [415, 422].includes(status))) return error.problem;
    throw error;
  }
}
