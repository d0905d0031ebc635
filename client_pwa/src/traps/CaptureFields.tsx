import { useLayoutEffect, useState } from "preact/hooks";
import { formatDay, t } from "../language";
import type { Form } from "../protocol";
import { choicesOf } from "../records/schemas";
import { Chip } from "../widgets/display";
import { Choices, DecimalField, labelled, TextField, worded } from "../widgets/fields";
import { historyOf, knownOf, likelyTags, speciesOffered } from "./animals";
import { type Capture, planOf, trapsOf } from "./records";
import { tagKey, UNMARKED } from "./tags";

const CAPTURES_SHOWN = 4;

/** The choices that the server's schema has for a field, under the catalogue's words. */
export function ChoicesOf({ kind = "capture", name }: { kind?: string; name: string }) {
  return <Choices {...labelled(name)} options={worded(name, choicesOf("traps", kind, name))} />;
}

/** A trap's name, with the study's traps offered. */
export function TrapField({ form, name }: { form: Form; name: string }) {
  return (
    <>
      <TextField {...labelled(name)} list="traps" autoCapitalize="characters" />
      <datalist id="traps">
        {trapsOf(form.study).map((trap) => (
          <option key={trap.name} value={trap.name} />
        ))}
      </datalist>
    </>
  );
}

export function CaptureFields({ form }: { form: Form }) {
  const data = form.data as Partial<Capture>;
  const key = tagKey(data.tag);
  useLayoutEffect(() => fillIn(form, key), [key]);
  return (
    <div class="stack capture">
      <TrapField form={form} name="trap" />
      <TagField form={form} data={data} />
      <DecimalField {...labelled("weight_g")} />
      {key !== UNMARKED && <History form={form} tag={data.tag} />}
      <ChoicesOf name="marking" />
      <ChoicesOf name="sex" />
      <SpeciesField form={form} />
      <ChoicesOf name="age" />
      <ChoicesOf name="fate" />
    </div>
  );
}

/** A known tag fills in its animal, and another tag takes that back. What was chosen by hand stays. */
function fillIn(form: Form, tag: string): void {
  const before = (form.get("filled") ?? { tag: UNMARKED }) as Partial<Capture>;
  if (form.original || before.tag === tag) return;
  const blank: Partial<Capture> = { species: planOf(form.study).species };
  const known = knownOf(tag, form);
  const filled: Partial<Capture> = { tag };
  for (const name of ["marking", "sex", "age", "species"] as const) {
    if (form.get(name) !== (before[name] ?? blank[name])) continue;
    filled[name] = known[name];
    form.set(name, known[name] ?? blank[name]);
  }
  form.set("filled", filled);
}

// A reader ends with Enter. The tag is then selected, so that a second scan replaces it.
function endScan(event: KeyboardEvent): void {
  if (event.key !== "Enter") return;
  event.preventDefault();
  (event.target as HTMLInputElement).select();
}

function TagField({ form, data }: { form: Form; data: Partial<Capture> }) {
  useLayoutEffect(() => {
    const input = document.getElementById("data.tag") as HTMLInputElement;
    // A reader types wherever the focus is.
    if (!input.value) input.focus({ preventScroll: true });
  }, []);
  const unmarked = data.tag !== undefined && tagKey(data.tag) === UNMARKED;
  return (
    <>
      <TextField
        {...labelled("tag")}
        hint={t("traps_app.tag.hint")}
        autoCapitalize="characters"
        onKeyDown={endScan}
      />
      <div class="chips">
        {likelyTags(data, form)[1].map((tag) => (
          <button key={tag} type="button" class="chip offer" onClick={() => form.set("tag", tag)}>
            {t("traps_app.use_tag", { tag })}
          </button>
        ))}
        {tagKey(data.tag) === UNMARKED && (
          <Chip on={unmarked} onClick={() => form.set("tag", unmarked ? "" : "0")}>
            {t("traps_app.no_tag")}
          </Chip>
        )}
      </div>
    </>
  );
}

function History({ form, tag }: { form: Form; tag?: string }) {
  const history = historyOf(tag, form);
  const count = history.length;
  return (
    <section class="card history" aria-live="polite">
      <strong>{t(count ? "traps_app.history" : "traps_app.never_caught", { count })}</strong>
      {count > 0 && <em>{knownOf(tag, form).species}</em>}
      {history
        .slice(-CAPTURES_SHOWN)
        .reverse()
        .map(({ id, observed_on, data }) => (
          <small
            key={id}
          >{`${formatDay(observed_on)} · ${captureDetail({ ...data, species: undefined })}`}</small>
        ))}
    </section>
  );
}

export function captureDetail({ trap, species, sex, weight_g, fate }: Partial<Capture>): string {
  return [
    trap,
    species,
    sex && t(`choice.sex.${sex}`),
    weight_g && t("traps_app.grams", { weight: weight_g }),
    fate && fate !== "released" && t(`choice.fate.${fate}`),
  ]
    .filter(Boolean)
    .join(" · ");
}

function SpeciesField({ form }: { form: Form }) {
  const { species } = planOf(form.study);
  const names = speciesOffered(planOf(form.study));
  const [typing, setTyping] = useState(false);
  const unlisted = typing || !names.includes(`${form.get("species") ?? species}`);
  const label = t("field.species");
  return (
    <>
      {unlisted ? (
        <TextField name="species" label={label} />
      ) : (
        <Choices name="species" label={label} options={names.map((name) => [name, name])} />
      )}
      <div class="chips">
        <Chip
          on={unlisted}
          onClick={() => {
            form.set("species", unlisted ? species : "");
            setTyping(!unlisted);
          }}
        >
          {t("traps_app.other_species")}
        </Chip>
      </div>
    </>
  );
}
