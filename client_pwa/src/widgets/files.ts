// Hand-over files, as the browser saves or shares them.

import { localMoment } from "../records/record";

const DOWNLOAD_MS = 60_000;
const TYPES = { json: "application/json", txt: "text/plain" };

export function namedFiles(from: string, texts: string[], extension: keyof typeof TYPES): File[] {
  const moment = localMoment().slice(0, 16).replace("T", "-").replace(":", "");
  const name = `fieldtally-${from.replace(/[^\p{L}\d]+/gu, "-")}-${moment}`;
  return texts.map((text, at, { length }) => {
    const part = length > 1 ? `-${at + 1}-${length}` : "";
    return new File([text], `${name}${part}.${extension}`, { type: TYPES[extension] });
  });
}

export function download(file: File): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = file.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}
