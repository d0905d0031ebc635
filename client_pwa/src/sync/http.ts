import { gzipped } from "../gzip";
import { isObject, type Json, type Problem, TOO_LARGE } from "../records/record";
import { Failure } from "./failure";
import { transfer } from "./transfer";

const API = "../api/v1";
const WORTH_COMPRESSING = 600;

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
  /** JSON text, or a file with its type. */
  body?: string | Blob;
  /** By default, POST if there is a body. */
  method?: string;
  /** Whether the answer is the one asked for: a Wi-Fi portal answers 200 too. */
  expect(reply: Json): reply is Json & Reply;
}

export async function request<Reply>(path: string, call: Call<Reply>): Promise<Reply> {
  const headers: Record<string, string> = {};
  if (call.token) headers.Authorization = `Bearer ${call.token}`;
  let body = typeof call.body === "string" ? new Blob([call.body]) : call.body;
  if (body) headers["Content-Type"] = body.type || "application/json";
  const isLongText = typeof call.body === "string" && call.body.length >= WORTH_COMPRESSING;
  const packed = isLongText && body && (await gzipped(body));
  if (packed) {
    headers["Content-Encoding"] = "gzip";
    body = packed;
  }
  const method = call.method ?? (body ? "POST" : "GET");
  const { status, text } = await transfer(`${API}${path}`, { method, headers, body }).catch(() => {
    throw new RequestFailure(0);
  });
  const reply = parseObject(text);
  const ok = status < 300;
  if (ok && reply && call.expect(reply)) return reply;
  throw new RequestFailure(status, ok ? undefined : reply && problemIn(reply));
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
