import { useMemo } from "preact/hooks";
import { formatDay, t } from "../language";
import type { Form } from "../protocol";
import { Chip } from "../widgets/display";
import { Icon } from "../widgets/Icon";
import { blocksIn, trapsToCheck } from "./blocks";
import { GridMap, type Look, Swatch } from "./GridMap";
import { captureLink } from "./links";
import { nightOf, type Round, STATES, statesIn, type Trap, trapsOf } from "./records";
import { plainKey } from "./tags";

const LOOKS: Look[] = [...STATES, "unchecked"];

const wordFor = (look: Look) => t(look === "unchecked" ? "traps_app.unchecked" : `field.${look}`);

/** A tap on the map only selects: cells are small on a phone, and a slip must change nothing. */
export function RoundFields({ form }: { form: Form }) {
  const { study, observedOn } = form;
  const states = statesIn([form.data as Round]);
  const lookOf = (name: string): Look => states.get(plainKey(name)) ?? "unchecked";
  const grid = trapsOf(study);
  const chosen = (form.get("blocks") ?? []) as string[];
  const blocks = blocksIn(
    grid.filter((trap) => isChecked(trap) || chosen.includes(trap.block ?? "")),
  );
  const traps = useMemo(
    () => grid.filter(({ block = "" }) => !blocks.length || blocks.includes(block)),
    [grid, blocks.join()],
  );
  const selected = `${form.get("selected") ?? (traps.find(isChecked) ?? traps[0])?.name}`;
  const select = (name?: string) => form.set("selected", name);

  function isChecked({ name }: Trap): boolean {
    return lookOf(name) !== "unchecked";
  }

  function mark(names: string[], look: Look): void {
    const keys = new Set(names.map(plainKey));
    for (const state of STATES) {
      const others = ((form.get(state) ?? []) as string[]).filter((n) => !keys.has(plainKey(n)));
      form.set(state, state === look ? [...others, ...names] : others);
    }
  }

  function step(by: number): void {
    const at = traps.findIndex(({ name }) => name === selected);
    select(traps[(at + by + traps.length) % traps.length]?.name);
  }

  /** Only between empty and not checked, so that no finding is wiped out. */
  function cover(some: Trap[], on: boolean): void {
    const names = some.map(({ name }) => name);
    const [from, to]: [Look, Look] = on ? ["unchecked", "empty"] : ["empty", "unchecked"];
    mark(
      names.filter((name) => lookOf(name) === from),
      to,
    );
  }

  function offer(block: string, on: boolean): void {
    form.set("blocks", on ? [...blocks, block] : blocks.filter((other) => other !== block));
    select(undefined);
    const own = on ? trapsToCheck(study, observedOn, [block]) : grid;
    cover(
      own.filter((trap) => trap.block === block),
      on,
    );
  }

  const left = trapsToCheck(study, observedOn, blocks).filter((trap) => !isChecked(trap));
  const areas = [...new Set(traps.map(({ area }) => area))].filter(Boolean);
  const awaited =
    lookOf(selected) === "occupied" && !nightOf(study, observedOn).emptied.has(plainKey(selected));
  return (
    <>
      <div class="round">
        <small>
          <strong>{formatDay(observedOn)}</strong> · {t("traps_app.round.hint")}
        </small>
        <GridMap traps={traps} lookOf={lookOf} selected={selected} onPick={select} />
        <div class="stepper">
          <button type="button" aria-label={t("traps_app.previous")} onClick={() => step(-1)}>
            <Icon name="back" />
          </button>
          <select
            aria-label={t("field.trap")}
            value={selected}
            onChange={(event) => select(event.currentTarget.value)}
          >
            {traps.map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
          </select>
          <button type="button" aria-label={t("traps_app.next")} onClick={() => step(1)}>
            <Icon name="next" />
          </button>
        </div>
        <div class="looks">
          {LOOKS.map((look) => (
            <button
              key={look}
              type="button"
              aria-pressed={lookOf(selected) === look}
              onClick={() => mark([selected], look)}
            >
              <Swatch look={look} />
              {wordFor(look)}
            </button>
          ))}
        </div>
        {awaited && !form.original && (
          <a class="button small" href={captureLink(study, observedOn, selected)}>
            {t("traps_app.capture_in", { trap: selected })}
          </a>
        )}
        <p role="status">{roundSummary(form.data as Round)}</p>
      </div>
      {blocksIn(grid).length > 1 && (
        <fieldset class="field">
          <legend>{t("traps_app.round.blocks")}</legend>
          <div class="chips">
            {blocksIn(grid).map((block) => {
              const on = blocks.includes(block);
              return (
                <Chip key={block} on={on} onClick={() => offer(block, !on)}>
                  {block}
                </Chip>
              );
            })}
          </div>
        </fieldset>
      )}
      <fieldset class="field">
        <legend>{t("traps_app.round.areas")}</legend>
        <div class="chips areas">
          {[true, false].map((on) => (
            <button key={on} type="button" class="chip" onClick={() => cover(traps, on)}>
              {t(on ? "traps_app.round.all" : "traps_app.round.none")}
            </button>
          ))}
          {areas.map((name) => {
            const inArea = traps.filter(({ area }) => area === name);
            const on = inArea.every(isChecked);
            return (
              <Chip key={name} on={on} onClick={() => cover(inArea, !on)}>
                {name}
              </Chip>
            );
          })}
        </div>
      </fieldset>
      {left.length > 0 && (
        <button
          type="button"
          class="button small"
          onClick={() =>
            mark(
              left.map(({ name }) => name),
              "not_set",
            )
          }
        >
          {t("traps_app.round.rest", { count: left.length })}
        </button>
      )}
    </>
  );
}

export function roundSummary(round: Round): string {
  const counts = STATES.map((state) => [state, round[state]?.length ?? 0] as const);
  const checked = counts.reduce((sum, [, count]) => sum + count, 0);
  return t("traps_app.round.summary", { checked, ...Object.fromEntries(counts) });
}
