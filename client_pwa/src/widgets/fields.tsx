// The inputs of a record's form. Each takes the `name` of a field of `data`, or a path into it.

import { type ComponentChildren, createContext } from "preact";
import { useContext, useLayoutEffect, useRef } from "preact/hooks";
import { asText, problemText, t } from "../language";
import type { Form } from "../protocol";
import type { Problem } from "../records/record";
import { parseNumber } from "../records/typed";
import { Icon } from "./Icon";

/** `shown` has the fields whose problems a widget displays; the form lists the others. */
export const FormContext = createContext({} as Form & { shown: Set<string> });

function useForm(): Form {
  return useContext(FormContext);
}

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
}

/** A field under the catalogue's name for it. */
export const labelled = (name: string): FieldProps => ({ name, label: t(`field.${name}`) });

/** Each value with the catalogue's words for it, as `Choices` takes them. */
export function worded(name: string, values: string[]): [unknown, string][] {
  return values.map((value) => [value, t(`choice.${name}.${value}`)]);
}

/** What ties an input to its label and its messages. */
interface Ties {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

export function Messages({ tone, problems }: { tone: "bad" | "warn"; problems: Problem[] }) {
  return problems.map(problemText).map((text) => (
    <p key={text} class={`message ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <Icon name={tone === "bad" ? "cross" : "alert"} />
      {text}
    </p>
  ));
}

interface FrameProps extends Omit<FieldProps, "name"> {
  /** In full: `data.herd`, `note`. */
  field: string;
  /** For several inputs under one label. */
  group?: boolean;
  children(ties: Ties): ComponentChildren;
}

/** A label, an input, and the field's errors and warnings. The base of any other widget. */
export function FieldFrame({ field, label, hint, group, children }: FrameProps) {
  const { errors, warnings, shown } = useContext(FormContext);
  shown.add(field);
  useLayoutEffect(() => () => void shown.delete(field), [shown, field]);
  const own = (problems: Problem[]) => problems.filter((problem) => problem.field === field);
  const about = `${field}-about`;
  const body = (
    <>
      {children({ id: field, "aria-invalid": own(errors).length > 0, "aria-describedby": about })}
      <div id={about} class="about">
        {hint && <small>{hint}</small>}
        <Messages tone="bad" problems={own(errors)} />
        <Messages tone="warn" problems={own(warnings)} />
      </div>
    </>
  );
  return group ? (
    <fieldset class="field" aria-describedby={about}>
      <legend>{label}</legend>
      {body}
    </fieldset>
  ) : (
    <div class="field">
      <label for={field}>{label}</label>
      {body}
    </div>
  );
}

interface InputProps {
  inputMode?: "numeric" | "decimal";
  /** The id of a `<datalist>`. */
  list?: string;
  autoCapitalize?: "characters" | "none";
  onKeyDown?(event: KeyboardEvent): void;
}

// Never type=number, which reads `1,5` as a blank or as 1, depending on the browser.
function Input({ name, counter, ...rest }: { name: string; counter?: true } & InputProps & Ties) {
  const form = useForm();
  const value = form.get(name) ?? "";
  // Typing replaces what the field showed, wherever the finger fell: a 2 beside a 0 would make 20.
  // A second tap places the caret, except in a counter, which is too short to be worth editing.
  const replacing = useRef(false);
  return (
    <input
      autoComplete="off"
      spellcheck={false}
      {...(rest as Ties)}
      value={asText(value)}
      onPointerDown={({ currentTarget }) => {
        replacing.current = counter || document.activeElement !== currentTarget;
      }}
      onClick={({ currentTarget }) => (counter || replacing.current) && currentTarget.select()}
      onInput={({ currentTarget: { value: typed, selectionStart: caret } }) => {
        const beforeZero = counter && `${value}` === "0" && caret === 1 && /^.0$/.test(typed);
        form.set(name, beforeZero ? typed[0] : typed);
      }}
    />
  );
}

export function TextField({ name, label, hint, ...input }: FieldProps & InputProps) {
  return (
    <FieldFrame field={`data.${name}`} label={label} hint={hint}>
      {(ties) => <Input name={name} {...input} {...ties} />}
    </FieldFrame>
  );
}

/** Takes `1,5` and `1.5` alike. */
export function DecimalField(props: FieldProps) {
  return <TextField inputMode="decimal" {...props} />;
}

/** A count, by keypad or by one tap at a time. */
export function Stepper({ name, label, hint, min = 0 }: FieldProps & { min?: number }) {
  const form = useForm();
  const step = (by: number) => {
    const count = Math.trunc(parseNumber(`${form.get(name) ?? ""}`) ?? 0);
    form.set(name, Math.max(min, count + by));
  };
  return (
    <FieldFrame field={`data.${name}`} label={label} hint={hint}>
      {(ties) => (
        <div class="stepper">
          <button type="button" aria-label={t("app.one_less", { label })} onClick={() => step(-1)}>
            <Icon name="minus" />
          </button>
          <Input counter name={name} inputMode="numeric" {...ties} />
          <button type="button" aria-label={t("app.one_more", { label })} onClick={() => step(1)}>
            <Icon name="plus" />
          </button>
        </div>
      )}
    </FieldFrame>
  );
}

/** One of a few values, each `[value, label]`, as large buttons. */
export function Choices(props: FieldProps & { options: [unknown, string][] }) {
  const { name, label, hint, options } = props;
  const form = useForm();
  return (
    <FieldFrame group field={`data.${name}`} label={label} hint={hint}>
      {() => (
        <div class={options.some(([, text]) => /\S{12}/.test(text)) ? "choices wordy" : "choices"}>
          {options.map(([value, text]) => (
            <label key={text}>
              <input
                type="radio"
                name={name}
                checked={form.get(name) === value}
                onChange={() => form.set(name, value)}
              />
              <span>{text}</span>
            </label>
          ))}
        </div>
      )}
    </FieldFrame>
  );
}
