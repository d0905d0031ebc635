import { useState } from "preact/hooks";
import { currentPlace } from "../routes";

const kept = new Map<string, unknown>();

/** Like `useState`, but the value is there again on coming back. `name` is unique on its screen. */
export function useKept<Value>(name: string, initial: Value): [Value, (value: Value) => void] {
  const [key] = useState(() => `${currentPlace()} ${name}`);
  const [value, setValue] = useState(() => (kept.has(key) ? (kept.get(key) as Value) : initial));
  const keep = (changed: Value) => {
    kept.set(key, changed);
    setValue(changed);
  };
  return [value, keep];
}
