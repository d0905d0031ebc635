// Moves bytes, however slowly. Only a transfer that has stopped moving is cut.

const PATIENCE_MS = 30_000;
// The system reports bytes as sent once it has buffered them, long before a slow link has carried
// them. They are given this long each, which is 2 kbit/s.
const MS_PER_BYTE = 4;
const WATCHED_FROM_BYTES = 20_000;

export interface Outgoing {
  method: string;
  headers: Record<string, string>;
  body?: Blob;
}

export interface Incoming {
  /** 302 for any redirect. */
  status: number;
  text: string;
}

/** Calls `cut` when the time last allowed has run out. */
function watchdog(cut: () => void) {
  let timer: ReturnType<typeof setTimeout>;
  const stop = () => clearTimeout(timer);
  const allow = (ms: number) => {
    stop();
    timer = setTimeout(cut, PATIENCE_MS + Math.max(0, ms));
  };
  // Something is answering, so a pause is likelier than a dead link.
  return { allow, stop, heard: () => allow(3 * PATIENCE_MS) };
}

/** Rejects if no whole answer came. */
export function transfer(url: string, outgoing: Outgoing): Promise<Incoming> {
  const large = (outgoing.body?.size ?? 0) > WATCHED_FROM_BYTES;
  // `fetch` says nothing of an upload's progress, but a service worker has nothing else.
  return (large && typeof XMLHttpRequest !== "undefined" ? upload : fetchWhole)(url, outgoing);
}

async function fetchWhole(url: string, outgoing: Outgoing): Promise<Incoming> {
  const abort = new AbortController();
  const dog = watchdog(() => abort.abort());
  dog.allow((outgoing.body?.size ?? 0) * MS_PER_BYTE);
  try {
    const response = await fetch(url, {
      ...outgoing,
      // Following a portal's redirect would hand it the records.
      redirect: "manual",
      cache: "no-store",
      signal: abort.signal,
    });
    const reader = response.body?.getReader();
    const pieces: BlobPart[] = [];
    while (reader) {
      dog.heard();
      const { value } = await reader.read();
      if (!value) break;
      pieces.push(value);
    }
    const status = response.type === "opaqueredirect" ? 302 : response.status;
    return { status, text: await new Response(new Blob(pieces)).text() };
  } finally {
    dog.stop();
  }
}

function upload(url: string, { method, headers, body }: Outgoing): Promise<Incoming> {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    const dog = watchdog(() => call.abort());
    let carriedAt = performance.now();
    let sent = 0;
    call.upload.onprogress = ({ loaded }) => {
      const now = performance.now();
      carriedAt = Math.max(carriedAt, now) + (loaded - sent) * MS_PER_BYTE;
      sent = loaded;
      dog.allow(carriedAt - now);
    };
    call.onprogress = dog.heard;
    call.onloadend = () => {
      dog.stop();
      const redirected = call.responseURL !== new URL(url, location.href).href;
      if (call.status) resolve({ status: redirected ? 302 : call.status, text: call.responseText });
      else reject(new Error("No answer."));
    };
    call.open(method, url);
    for (const [name, value] of Object.entries(headers)) call.setRequestHeader(name, value);
    dog.allow(WATCHED_FROM_BYTES * MS_PER_BYTE);
    call.send(body);
  });
}
