import { useState } from "preact/hooks";
import type { Entered } from "../storage/database";
import type { Study } from "../storage/study";

/** A form's content, written to disk as it is typed. */
export class DraftSaver {
  entered: Entered;
  /** Whether the last attempt to write it failed. */
  unkept = false;
  /** Once the form is being saved or discarded, a late write must not bring the draft back. */
  closed = false;
  private writing = false;
  private begun: boolean;

  constructor(
    private readonly study: Study,
    private readonly place: { route: string; kind: string },
    initial: () => Entered,
    private readonly redraw: () => void,
  ) {
    const held = study.drafts.find(({ route }) => route === place.route);
    this.entered = held?.entered ?? initial();
    this.begun = !!held;
  }

  amend(changed: Partial<Entered>): void {
    this.begun = true;
    this.observe(changed);
  }

  /** A change that is kept with a draft, but is no reason to begin one. */
  observe(changed: Partial<Entered>): void {
    this.entered = { ...this.entered, ...changed };
    this.redraw();
    if (this.begun && !this.writing) this.keep();
  }

  discard(): Promise<void> {
    this.closed = true;
    const key: [string, string] = [this.study.id, this.place.route];
    return this.study.change((stores) => stores.objectStore("drafts").delete(key));
  }

  private async keep(): Promise<void> {
    this.writing = true;
    let written: Entered | undefined;
    while (written !== this.entered) {
      written = this.entered;
      const draft = { study: this.study.id, ...this.place, entered: written };
      this.unkept = await this.study
        .change(async (stores) => this.closed || stores.objectStore("drafts").put(draft))
        .then(
          () => false,
          () => true,
        );
    }
    this.writing = false;
    if (this.unkept) this.redraw();
  }
}

export function useDraft(study: Study, kind: string, initial: () => Entered) {
  const [, setEdition] = useState(0);
  const [route] = useState(location.hash);
  const [draft] = useState(
    () => new DraftSaver(study, { route, kind }, initial, () => setEdition((n) => n + 1)),
  );
  return { draft, route };
}
