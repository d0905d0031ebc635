import type { Protocol } from "./protocol";

const PROTOCOLS = Object.values(
  import.meta.glob<Protocol>("./*/protocol.{ts,tsx}", { eager: true, import: "default" }),
);

/** Undefined for a protocol that came after this version of the app. */
export function protocolNamed(name: string): Protocol | undefined {
  return PROTOCOLS.find((protocol) => protocol.name === name);
}
