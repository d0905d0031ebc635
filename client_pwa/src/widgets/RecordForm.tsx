import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { attached, ExtraFields, readAttached } from "../attachments/ExtraFields";
import { PhotoField, photosAdded } from "../attachments/Photos";
import { decimalMark, formatDay, problemText, t } from "../language";
import { prefer, preference } from "../preferences";
import type { Form, Kind, Protocol } from "../protocol";
import { reckonDay } from "../records/clock";
import { type FieldRecord, type Json, newRecord, type Problem } from "../records/record";
import { kindSchemas } from "../records/schemas";
import { fromTyped } from "../records/typed";
import { recordProblems, underData } from "../records/validate";
import { leaveFor, type Params, recordLink, studyLink } from "../routes";
import type { Entered } from "../storage/database";
import { dropPhotos } from "../storage/photos";
import type { Study } from "../storage/study";
import { STORAGE_FAILED } from "../sync/failure";
import { ConfirmDay, proposedDay, rememberDay } from "./ConfirmDay";
import { Notice } from "./display";
import { FieldFrame, FormContext, Messages } from "./fields";
import { dateWarnings, isOld, OldForm } from "./formAge";
import { Icon } from "./Icon";
import { Position } from "./Position";
import { reveal, SaveBar } from "./SaveBar";
import { announce, hush } from "./toast";
import { useDraft } from "./useDraft";

interface Props {
  study: Study;
  protocol: Protocol;
  name: string;
  kind: Kind;
  params: Params;
  /** The record that the form starts from. */
  original?: FieldRecord;
  links?: Pick<FieldRecord, "supersedes" | "mends">;
  /** Makes the note, under this label, the whole form: for withdrawals and answers. */
  noteLabel?: string;
}

function firstContent({ study, kind, params, original, noteLabel }: Props): Entered {
  const shared = { begunAt: Date.now(), observer: firstObserver(original) };
  if (original) {
    const { data, observed_on, note = "" } = original;
    return { ...shared, values: { ...data, ...attached(study, original) }, observed_on, note };
  }
  const values = kind.initial?.(params, study) ?? params;
  const observed_on = `${values.observed_on ?? proposedDay(study)}`;
  // Settled as the form opens: a sync meanwhile does not mend the date that it proposed.
  const inDoubt = !noteLabel && !reckonDay(study.membership.word).sure;
  return { ...shared, values, observed_on, note: "", ...(inDoubt && { dayConfirmed: false }) };
}

function firstObserver(original?: FieldRecord): string {
  return original?.observer ?? preference("observer") ?? "";
}

function valueAt(values: unknown, name: string): unknown {
  return name.split(".").reduce((inner, step) => (inner as Json | undefined)?.[step], values);
}

function withValue(values: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value;
  const changed = { [step]: withValue(valueAt(values, step), rest, value) };
  return Object.assign(Array.isArray(values) ? [] : {}, values, changed);
}

/** A kind's fields, with all that forms share: draft, date, observer, position and one save. */
export function RecordForm(props: Props) {
  const { study, protocol, name, kind, params, original, links, noteLabel } = props;
  const { draft, route } = useDraft(study, name, () => firstContent(props));
  const [attempts, setAttempts] = useState(0);
  const [failed, setFailed] = useState(false);
  const [shown] = useState(() => new Set<string>());
  const drawn = useRef<Form | undefined>(undefined);
  const element = useRef<HTMLFormElement>(null);

  // From the draft, not from the last drawing: Save may be tapped before the next one.
  function examine(): { form: Form; record: FieldRecord; errors: Problem[] } {
    const { values, observed_on, note, fix, observer = firstObserver(original) } = draft.entered;
    const data = fromTyped(values, kindSchemas(protocol.name)[name] ?? {}, decimalMark()) as Json;
    const location = original ? original.location : fix?.place;
    const own = noteLabel ? undefined : readAttached(study, name, values, original);
    const record = newRecord({
      kind: name,
      observed_on,
      note: note.trim(),
      data,
      ...links,
      ...own?.parts,
      ...(observer.trim() && { observer: observer.trim() }),
      ...(location && { location }),
    });
    // A day's records are ordered by time, and putting one right must not make it the last.
    if (original?.observed_on === observed_on) record.recorded_at = original.recorded_at;
    const form: Form = {
      study,
      params,
      values,
      data,
      observedOn: observed_on,
      original,
      get: (field) => valueAt(draft.entered.values, field),
      set: (field, value) =>
        draft.amend({ values: withValue(draft.entered.values, field.split("."), value) as Json }),
      errors: [],
      warnings: [],
    };
    const errors = recordProblems(record, protocol);
    if (!errors.length) errors.push(...underData(kind.objections?.(data, form) ?? []));
    errors.push(...(own?.errors ?? []));
    if (noteLabel && !record.note) errors.push({ code: "required", field: "note" });
    if (draft.entered.dayConfirmed === false)
      errors.push({ code: "day_unconfirmed", field: "day_confirmed" });
    // Nobody needs telling that a field is empty before they have reached it.
    const early = errors.filter(({ code }) => code !== "required" && code !== "day_unconfirmed");
    form.errors = attempts || links?.mends ? errors : early;
    form.warnings = underData(kind.warnings?.(data, form) ?? []);
    form.warnings.push(...(own?.warnings ?? []));
    if (!noteLabel) form.warnings.push(...dateWarnings(study, draft.entered, original));
    const [latest] = links?.supersedes ? study.holdings.ledger(false).rivals(links.supersedes) : [];
    if (latest && latest !== links?.supersedes)
      form.warnings.push({ code: "superseded_meanwhile", field: "" });
    return { form, record, errors };
  }

  async function save(next = kind.next): Promise<void> {
    if (photosAdded && !(await photosAdded)) return;
    if (draft.closed) return;
    hush();
    const { record, errors } = examine();
    if (errors.length) return setAttempts(attempts + 1);
    draft.closed = true;
    const settled = (!original && kind.settles?.(params, study)) || [];
    const orphans = study.drafts
      .filter((other) => settled.includes(other.route))
      .flatMap(({ entered }) => (entered.values.photos ?? []) as string[]);
    try {
      await study.save(record, {
        drafts: [route, ...settled],
        bulky: kind.bulky,
        onDisk: () => announce(t("app.saved")),
      });
    } catch (error) {
      console.warn(error);
      draft.closed = false;
      return setFailed(true);
    }
    if (orphans.length) await dropPhotos(study, orphans).catch(console.warn);
    if (!original) {
      prefer("observer", record.observer ?? "");
      prefer("observer-day", study.today);
    }
    if (draft.entered.dayConfirmed) rememberDay(study, record.observed_on);
    if (location.hash !== route) return;
    leaveFor(original ? recordLink(study, record.id) : (next?.(record, study) ?? home));
  }

  useLayoutEffect(() => {
    if (attempts) reveal(element.current?.querySelector(".message.bad"));
  }, [attempts]);

  const home = studyLink(study);
  const following = !original && kind.following;
  const back = (!original && kind.back?.(params, study)) || home;
  // Once saved, the form would warn of its own record as a duplicate.
  if (!draft.closed || !drawn.current) drawn.current = examine().form;
  const form = drawn.current;
  const { dayConfirmed, observer = firstObserver(original) } = draft.entered;
  const old = isOld(draft.entered, study);
  const lastNamed =
    !original && observer && observer === firstObserver() && preference("observer-day");
  const observerAge =
    lastNamed && lastNamed < study.today
      ? t("app.observer.as_on", { day: formatDay(lastNamed) })
      : "";
  const erased = original && study.holdings.erasures.has(original.id);
  const drafted = study.drafts.some((held) => held.route === route);
  const discardFor = (link: string) =>
    (!drafted || confirm(t("app.discard.sure"))) &&
    draft
      .discard()
      .then(() => dropPhotos(study, (form.get("photos") ?? []) as string[]))
      .then(() => leaveFor(link));
  const noteField = (
    <FieldFrame field="note" label={noteLabel ?? t("app.note")}>
      {(ties) => (
        <textarea
          {...ties}
          rows={noteLabel ? 4 : 2}
          value={draft.entered.note}
          onInput={(event) => draft.amend({ note: event.currentTarget.value })}
        />
      )}
    </FieldFrame>
  );
  return (
    <FormContext.Provider value={{ ...form, shown }}>
      {/* Save is no submit button: a tag reader ends what it types with Enter. */}
      <form ref={element} class="stack" onSubmit={(event) => event.preventDefault()}>
        {old && <OldForm entered={draft.entered} onRestart={() => discardFor(route)} />}
        {kind.Fields && <kind.Fields form={form} />}
        {!noteLabel && <ExtraFields form={form} kind={name} />}
        {erased && <Notice tone="info">{t("app.erased")}</Notice>}
        {noteLabel ? (
          noteField
        ) : (
          <div class="stack minor">
            <div class="pair">
              <FieldFrame field="observed_on" label={t("app.date")}>
                {(ties) => (
                  <input
                    {...ties}
                    type="date"
                    value={draft.entered.observed_on}
                    onInput={(event) => draft.amend({ observed_on: event.currentTarget.value })}
                  />
                )}
              </FieldFrame>
              <FieldFrame field="observer" label={t("app.observer")} hint={observerAge}>
                {(ties) => (
                  <input
                    {...ties}
                    value={observer}
                    onInput={(event) => draft.amend({ observer: event.currentTarget.value })}
                  />
                )}
              </FieldFrame>
            </div>
            {dayConfirmed !== undefined && (
              <ConfirmDay
                day={draft.entered.observed_on}
                confirmed={dayConfirmed}
                onChange={(confirmed) => draft.amend({ dayConfirmed: confirmed })}
              />
            )}
            {noteField}
            {!erased && <PhotoField form={form} />}
            {!original && <Position draft={draft} old={old} />}
          </div>
        )}
        <OtherProblems />
        {drafted && (
          <button type="button" class="button quiet" onClick={() => discardFor(back)}>
            {t("app.discard")}
          </button>
        )}
        <SaveBar>
          {(failed || draft.unkept) && (
            <Notice tone="bad">
              {failed && <strong>{t("app.not_saved")}</strong>} {problemText(STORAGE_FAILED)}
            </Notice>
          )}
          <div class="buttons">
            <button
              type="button"
              class={following ? "button" : "button primary"}
              onClick={() => save()}
            >
              <Icon name="check" />
              {t("app.save")}
            </button>
            {following && (
              <button type="button" class="button primary" onClick={() => save(following)}>
                {t("app.save_and_next")}
              </button>
            )}
          </div>
        </SaveBar>
      </form>
    </FormContext.Provider>
  );
}

/** The problems of fields that have no input of their own. Drawn after those that have. */
function OtherProblems() {
  const { errors, warnings, shown } = useContext(FormContext);
  const others = (problems: Problem[]) => problems.filter(({ field }) => !shown.has(field));
  return (
    <>
      <Messages tone="bad" problems={others(errors)} />
      <Messages tone="warn" problems={others(warnings)} />
    </>
  );
}
