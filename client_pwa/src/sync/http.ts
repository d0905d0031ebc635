import { isObject, type Json, type Problem } from "../records/record";
import { Failure } from "./failure";

const API = "../api/v1";
const PATIENCE_MS = 30_000;
// Half the speed of a poor 2G link, in bytes a millisecond.
const SLOWEST_UPLOAD = 2;
const WORTH_COMPRESSING = 600;

export const TOO_LARGE: Problem = { code: "too_large_to_send", field: "" };

/** A request that got no usable answer. */
export class RequestFailure extends Failure {
  constructor(
    /** 0 when nothing answered. */
    readonly status: number,
    /** There when the refusal is our own server's, and not a proxy's or a portal's. */
    readonly refusal?: Problem,
  ) {
    super(refusal ?? networkProblem(status));
  }
}

function networkProblem(status: number): Problem {
  if (status === 413) return TOO_LARGE;
  // A proxy answers 502 for a server that is down.
  return { code: status && status < 500 ? "not_our_server" : "no_connection", field: "" };
}

interface Call<Reply> {
  token?: string;
  /** JSON text. The request is a POST if there is one. */
  body?: string;
  /** Whether the answer is the one asked for: a Wi-Fi portal answers 200 too. */
  expect(reply: Json): reply is Json & Reply;
}

export async function request<Reply>(path: string, call: Call<Reply>): Promise<Reply> {
  const headers: Record<string, string> = {};
  if (call.token) headers.Authorization = `Bearer ${call.token}`;
  if (call.body) headers["Content-Type"] = "application/json";
  const packed = call.body && (await gzip(call.body));
  if (packed) headers["Content-Encoding"] = "gzip";

  const abort = new AbortController();
  const bytes = packed ? packed.byteLength : (call.body?.length ?? 0);
  let timer = setTimeout(() => abort.abort(), PATIENCE_MS + bytes / SLOWEST_UPLOAD);
  let response: Response;
  let text: string;
  try {
    response = await fetch(`${API}${path}`, {
      method: call.body ? "POST" : "GET",
      body: packed || call.body,
      headers,
      // Following a portal's redirect would hand it the records.
      redirect: "manual",
      cache: "no-store",
      signal: abort.signal,
    });
    // Something is answering: give a long reply time to come down a slow link.
    clearTimeout(timer);
    timer = setTimeout(() => abort.abort(), 4 * PATIENCE_MS);
    text = await response.text();
  } catch {
    throw new RequestFailure(0);
  } finally {
    clearTimeout(timer);
  }
  const reply = parseObject(text);
  if (response.ok && reply && call.expect(reply)) return reply;
  const status = response.type === "opaqueredirect" ? 302 : response.status;
  throw new RequestFailure(status, response.ok ? undefined : reply && problemIn(reply));
}

export function parseObject(text: string): Json | undefined {
  try {
    const parsed: unknown = JSON.parse(text);
    return isObject(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

function problemIn({ code, message, errors }: Json): Problem | undefined {
  if (typeof code !== "string" || typeof message !== "string") return undefined;
  const detailed = Array.isArray(errors) && errors.find((error) => error?.code === code);
  return detailed || { code, message, field: "" };
}

async function gzip(text: string): Promise<ArrayBuffer | undefined> {
  if (text.length < WORTH_COMPRESSING || typeof CompressionStream === "undefined") return undefined;
  const stream = new Response(text).body?.pipeThrough(new CompressionStream("gzip"));
  return stream && new Response(stream).arrayBuffer();
}
