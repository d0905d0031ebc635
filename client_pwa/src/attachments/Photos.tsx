import "./photos.css";
import { useEffect, useState } from "preact/hooks";
import { problemText, t } from "../language";
import type { Form } from "../protocol";
import type { Problem } from "../records/record";
import { propertiesOf, RECORD_SCHEMA } from "../records/schemas";
import { dropPhotos, keepPhoto, photoOf } from "../storage/photos";
import type { Study } from "../storage/study";
import { problemOf } from "../sync/failure";
import { Messages } from "../widgets/fields";
import { Icon } from "../widgets/Icon";
import { reduced } from "./reduce";

const MOST_PHOTOS = propertiesOf(RECORD_SCHEMA).photos?.maxItems ?? 0;

/** Whether the last photos picked are all in their form. Save waits for it. */
export let photosAdded: Promise<boolean> | undefined;

interface PhotosProps {
  study: Study;
  names: string[];
  onRemove?(name: string): void;
}

/** A tap shows one at the screen's width. */
export function Photos({ names, ...shared }: PhotosProps) {
  if (!names.length) return null;
  return (
    <ul class="photos">
      {names.map((name, at) => (
        <Photo key={name} name={name} label={t("app.photo", { number: at + 1 })} {...shared} />
      ))}
    </ul>
  );
}

function Photo(props: Omit<PhotosProps, "names"> & { name: string; label: string }) {
  const { study, name, label, onRemove } = props;
  const [source, setSource] = useState<string>();
  const [large, setLarge] = useState(false);
  useEffect(() => {
    const made = photoOf(study, name).then((jpeg) => (jpeg ? URL.createObjectURL(jpeg) : ""));
    made.then(setSource);
    return () => made.then(URL.revokeObjectURL);
  }, [study, name]);
  const fate = study.holdings.photos.get(name);
  return (
    <li class={large ? "large" : ""}>
      {source && (
        <button type="button" aria-pressed={large} onClick={() => setLarge(!large)}>
          <img src={source} alt={label} />
        </button>
      )}
      {source === "" && <small>{t("app.photo.elsewhere")}</small>}
      {source && !onRemove && fate && (
        <small>{typeof fate === "string" ? t(`app.photo.${fate}`) : problemText(fate)}</small>
      )}
      {onRemove && (
        <button type="button" class="button small quiet" onClick={() => onRemove(name)}>
          {t("app.photo.remove")}
          <span class="unseen"> {label}</span>
        </button>
      )}
    </li>
  );
}

export function PhotoField({ form }: { form: Form }) {
  const { study } = form;
  const [problems, setProblems] = useState<Problem[]>([]);
  const [busy, setBusy] = useState(false);
  const names = () => (form.get("photos") ?? []) as string[];

  async function add(files: File[]): Promise<boolean> {
    const failures: Problem[] = [];
    setBusy(true);
    for (const file of files) {
      try {
        if (names().length < MOST_PHOTOS) {
          const name = await keepPhoto(study, await reduced(file));
          form.set("photos", [...new Set([...names(), name])]);
        } else {
          failures[0] = { code: "too_many_photos", field: "", params: { maximum: MOST_PHOTOS } };
        }
      } catch (error) {
        failures.push(problemOf(error));
      }
    }
    setProblems(failures);
    setBusy(false);
    return !failures.length;
  }

  function remove(name: string): void {
    const others = names().filter((other) => other !== name);
    form.set("photos", others);
    dropPhotos(study, [name]);
  }

  const source = (label: string, camera: boolean) => (
    <label class="button small">
      <Icon name={camera ? "plus" : "file"} />
      {t(label)}
      <input
        type="file"
        class="unseen"
        accept="image/*"
        disabled={busy}
        {...(camera ? { capture: "environment" } : { multiple: true })}
        onChange={({ currentTarget }) => {
          photosAdded = add(Array.from(currentTarget.files ?? [])).finally(() => {
            photosAdded = undefined;
          });
          currentTarget.value = "";
        }}
      />
    </label>
  );
  return (
    <div class="stack" aria-busy={busy}>
      <Photos study={study} names={names()} onRemove={remove} />
      <div class="pair">
        {source("app.photo.take", true)}
        {source("app.photo.pick", false)}
      </div>
      <Messages tone="bad" problems={problems} />
    </div>
  );
}
