// Whether a file could be a logger's export. The server reads it, but only after the team has left.

const SAMPLE_BYTES = 65_536;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what marks a binary file
const CONTROL = /[\x00-\x08\x0e-\x19]/;
/** A date and a temperature have more digits than this, whatever stands between them. */
const READING = /(?:\d[^\d\r\n]{0,20}){6}/;

/** False for a maker's own file, a picture or a text with no figures. True where in doubt. */
export async function mayHoldReadings(file: Blob): Promise<boolean> {
  const bytes = new Uint8Array(await new Response(file).arrayBuffer());
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return true;
  // Of zip files, only a workbook.
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
    return new TextDecoder().decode(bytes).includes("xl/");
  return ["utf-8", "utf-16le", "utf-16be"].some((encoding) => {
    const text = new TextDecoder(encoding).decode(bytes.subarray(0, SAMPLE_BYTES));
    const filled = text.slice(0, 4096).replace(/\0+$/, "");
    return !text.startsWith("%PDF-") && !CONTROL.test(filled) && READING.test(text);
  });
}
