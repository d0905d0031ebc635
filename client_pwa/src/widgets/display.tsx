// The pieces that screens are laid out with.

import type { ComponentChildren, VNode } from "preact";
import { t } from "../language";
import { Icon, type IconName } from "./Icon";
import { useKept } from "./useKept";

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

const ICONS: Record<Tone, IconName> = {
  good: "check",
  warn: "alert",
  bad: "cross",
  info: "question",
  plain: "clock",
};
const FIRST_ROWS = 20;
const MORE_ROWS = 100;

interface Toned {
  tone: Tone;
  icon?: IconName;
  children: ComponentChildren;
}

/** A state, as a colour with a shape and a word. */
export function Badge({ tone, icon, children }: Toned) {
  return (
    <span class={`badge ${tone}`}>
      <Icon name={icon ?? ICONS[tone]} />
      {children}
    </span>
  );
}

/** A message across the screen, with perhaps one button or link. */
export function Notice({ tone, icon, children, action }: Toned & { action?: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <Icon name={icon ?? (tone === "bad" ? "alert" : ICONS[tone])} />
      <div>{children}</div>
      {action}
    </div>
  );
}

/** Leads to a new record's form. */
export function AddLink({ href, label }: { href: string; label: string }) {
  return (
    <a class="button" href={href}>
      <Icon name="plus" />
      {label}
    </a>
  );
}

/** What a form is about, where its link has settled that. */
export function Subject({ name, detail }: { name: string; detail?: string }) {
  return (
    <div class="subject">
      <h2>{name}</h2>
      <p>{detail}</p>
    </div>
  );
}

interface RowProps {
  href: string;
  title: string;
  detail?: string;
  /** Badges. */
  children?: ComponentChildren;
}

/** A large link, in a `<ul class="rows">`. */
export function Row({ href, title, detail, children }: RowProps) {
  return (
    <li>
      <a class="row" href={href}>
        <span>
          <strong>{title}</strong> {detail && <small>{detail}</small>} {children}
        </span>
      </a>
    </li>
  );
}

interface PagedProps<Item> {
  items: Item[];
  /** How many to draw at first. */
  first?: number;
  /** Tells it from the screen's other lists, so that each comes back as long as it was left. */
  name?: string;
  children(shown: Item[]): ComponentChildren;
}

/** Draws only the start of a long list, and more on request. */
export function Paged<Item>(props: PagedProps<Item>) {
  const [length, setLength] = useKept(`rows ${props.name}`, props.first ?? FIRST_ROWS);
  const hidden = props.items.length - length;
  return (
    <>
      {props.children(props.items.slice(0, length))}
      {hidden > 0 && (
        <button type="button" class="button" onClick={() => setLength(length + MORE_ROWS)}>
          {t("app.show_more", { count: hidden })}
        </button>
      )}
    </>
  );
}

interface FoldProps {
  summary: string;
  /** Tells it from the screen's other folds; by default, the summary without its figures. */
  name?: string;
  children(): ComponentChildren;
}

/** A section that is closed at first, and costs nothing until it is opened. */
export function Fold({ summary, name = summary.replace(/\d/g, ""), children }: FoldProps) {
  const [open, setOpen] = useKept(`fold ${name}`, false);
  return (
    <details class="fold" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {open && children()}
    </details>
  );
}

/** Two or three figures side by side, each `[label, value]`. */
export function Figures({ items }: { items: [string, string | VNode][] }) {
  return (
    <dl class="figures">
      {items.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Search(props: { label: string; value: string; onChange(value: string): void }) {
  return (
    <input
      type="search"
      aria-label={props.label}
      placeholder={props.label}
      value={props.value}
      onInput={(event) => props.onChange(event.currentTarget.value)}
    />
  );
}

/** A filter that is on or off, in a `<div class="chips">`. */
export function Chip(props: { on: boolean; onClick(): void; children: ComponentChildren }) {
  return (
    <button type="button" class="chip" aria-pressed={props.on} onClick={props.onClick}>
      {props.on && <Icon name="check" />}
      {props.children}
    </button>
  );
}

interface FileButtonProps {
  label: string;
  onPick(file: File): void;
}

export function FileButton({ label, onPick }: FileButtonProps) {
  return (
    <label class="button">
      <Icon name="file" />
      {label}
      <input
        type="file"
        class="unseen"
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          if (file) onPick(file);
          // So that the same file can be picked again.
          currentTarget.value = "";
        }}
      />
    </label>
  );
}
