// The same rules for tags as fieldtally_core/traps/records/tags.py.

import { plainText } from "../records/names";

export const UNMARKED = "";

const ISO_HEX = /^([0-3][0-9A-F]{2})\.([0-3][0-9A-F]{9})$/;
const ISO_DECIMAL = /^(\d{3})[._-](\d{12})$/;
const SCIENTIFIC = /^\d+([.,]\d+)?E[+-]\d+$/;
const TYPED = "&É\"'(-È_ÇÀ§!QAWZ?,:)";
const MEANT = "123456789068AQZWMM.-";
const SURELY_AZERTY = /[&É"(ÈÇÀ§].*[&É"'(È_ÇÀ§!-]|['_!-].*[&É"(ÈÇÀ§]/;
const READER_CODE = /^(?=.*\d)[0-9A-F.]{6,}$/;
const NO_TAG =
  /^(0*|[-–—?.,0]{1,3}|(UN|NO[NT]?|SANS)[_.-]?(MARK(ED)?|MARQU[EÉ]E?|TAG(GED)?|PUC[EÉ]E?|BAGU[EÉ]E?)|UNKNOWN|INCONNUE?|ESCAPED?|[EÉ]CHAPP[EÉ]E?|N\/A|(NOT?|PAS_?DE|AUCUNE)[_.-]?(CAPTURES?|CAUGHT)|NONE|EMPTY|VIDE|RIEN|AUCUNE?)$/;
const SERIAL_DIGITS = 3;

/** What two spellings of one trap share, and the first step for a tag. */
export function plainKey(text = ""): string {
  return plainText(text).replace(/ /g, "").toUpperCase();
}

/** In decimal if it is an ISO tag. 0, a blank or a word such as "unmarked" is `UNMARKED`. */
export function tagKey(tag?: string): string {
  const decimal = (hex: string, digits: number) => `${parseInt(hex, 16)}`.padStart(digits, "0");
  const key = plainKey(tag)
    .replace(ISO_HEX, (_, country, number) => decimal(country, 3) + decimal(number, 12))
    .replace(ISO_DECIMAL, "$1$2");
  return NO_TAG.test(key) ? UNMARKED : key;
}

export function isSpoilt(key: string): boolean {
  return SCIENTIFIC.test(key);
}

/** What a reader meant, if this looks like its typing under a French keyboard layout. */
export function fromAzerty(key: string): string | undefined {
  if (/\d/.test(key)) return undefined;
  const meant = key.replace(/./g, (typed) => MEANT[TYPED.indexOf(typed)] ?? typed);
  return SURELY_AZERTY.test(key) || READER_CODE.test(meant) ? meant : undefined;
}

/** Tags are sold in numbered runs, so a new one is expected to resemble the last. */
export function sameBatch(one: string, other: string): boolean {
  return one.length === other.length && other.startsWith(one.slice(0, -SERIAL_DIGITS));
}

/** Whether they differ by one character changed, added or dropped. */
export function isNear(one: string, other: string): boolean {
  const length = Math.max(one.length, other.length);
  if (one === other || length - Math.min(one.length, other.length) > 1) return false;
  let at = 0;
  while (one[at] === other[at]) at++;
  const rest = (tag: string) => tag.slice(tag.length === length ? at + 1 : at);
  return rest(one) === rest(other);
}

/** Gives the one tag that stands for all those merged with a tag. */
export function animalNamer(merges: readonly { tag: string; same_as: string }[]) {
  const mergedInto = new Map<string, string>();
  function animal(key: string): string {
    let name = key;
    for (let next = mergedInto.get(name); next; next = mergedInto.get(name)) name = next;
    return name;
  }
  for (const { tag, same_as } of merges) {
    const [one, other] = [animal(tagKey(tag)), animal(tagKey(same_as))];
    if (one !== other) mergedInto.set(one, other);
  }
  return animal;
}
