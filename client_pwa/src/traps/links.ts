// Every address carries its night, so that a past one can be typed up like this morning's.

import { formLink, studyLink } from "../routes";
import type { Study } from "../storage/study";

export function nightLink(study: Study, night: string): string {
  return studyLink(study, "", night === study.today ? {} : { night });
}

export function roundLink(study: Study, night: string): string {
  return formLink(study, "trap_round", { observed_on: night });
}

export function captureLink(study: Study, night: string, trap?: string): string {
  return formLink(study, "capture", { observed_on: night, ...(trap && { trap }) });
}
