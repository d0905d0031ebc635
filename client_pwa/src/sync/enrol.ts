import type { Json } from "../records/record";
import { read, storeInfo, write } from "../storage/database";
import { fetchInfo } from "./exchange";
import { request } from "./http";

interface Grant {
  token: string;
  study_id: string;
  tablet_id: string;
  seal_key: string;
}

// So that trying again after a cut does not use up the invite.
const unfinished = new Map<string, Grant>();

/** Joins a study and returns its id. Joining one again keeps its team, records and queue. */
export async function enrol(code: string, name: string): Promise<string> {
  // The code does not say which study it is for.
  const held = await read((stores) => stores.objectStore("memberships").getAll());
  const tokens = held.map(({ token }) => token);
  const grant =
    unfinished.get(code) ??
    (await request<Grant>("/enrol", {
      body: JSON.stringify({ code, name, tokens }),
      expect: (reply): reply is Json & Grant => !!reply.token && !!reply.study_id,
    }));
  unfinished.set(code, grant);
  const info = await fetchInfo(grant.study_id, grant.token);
  await write(async (stores) => {
    const memberships = stores.objectStore("memberships");
    await memberships.put({
      cursor: null,
      revision: null,
      infoEdition: 0,
      ...(await memberships.get(info.id)),
      id: info.id,
      code,
      token: grant.token,
      tabletId: grant.tablet_id,
      tabletName: name,
      sealKey: grant.seal_key,
      revoked: false,
    });
    await storeInfo(stores, info);
  });
  unfinished.delete(code);
  return info.id;
}
