// What two ways of typing one name or number share, as in fieldtally_core/records/names.py.

const TYPED =
  "\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u2018\u2019\u02bc\u00b4\u201c\u201d" +
  "\u066b\u3002\u066c\u06cc\u06a9";
const MEANT = "-------''''\"\".. \u064a\u0643";
const UNSEEN = /\p{Cf}|\u034f|\u0640|[\ufe00-\ufe0f]/gu;
const BEYOND_ASCII = /[^ -~]/g;

const alike = (text: string) =>
  text.replace(BEYOND_ASCII, (sign) => MEANT[TYPED.indexOf(sign)] ?? sign);

/** Every script's digits stand in a row from 0 to 9, though rows may touch. */
function digitValue(digit: string): string {
  const point = digit.codePointAt(0) as number;
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(point - before - 1))) before++;
  return `${before % 10}`;
}

/** In one Unicode form, with digits 0 to 9, single spaces and nothing invisible. Case is kept. */
export function plainText(text: string): string {
  const plain =
    text.search(BEYOND_ASCII) < 0
      ? text
      : alike(alike(text.replace(UNSEEN, "")).normalize("NFKC")).replace(/\p{Nd}/gu, digitValue);
  return plain.replace(/[\s\x85]+/g, " ").trim();
}

/** `plainText` in lower case. Accents count: they can tell two villages apart. */
export function nameKey(text: string): string {
  return plainText(text).toLowerCase().toUpperCase().toLowerCase().normalize();
}

/** As a search compares it: `nameKey` without accents, spaces, hyphens or apostrophes. */
export function searchKey(text: string): string {
  return nameKey(text)
    .normalize("NFD")
    .replace(/[\u0300-\u036f]|[\u064b-\u065f]|[ '-]/g, "")
    .replace(/œ/g, "oe")
    .replace(/ς/g, "σ");
}
