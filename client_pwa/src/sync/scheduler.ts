import type { Problem } from "../records/record";
import type { Study } from "../storage/study";
import { synchronise } from "./exchange";
import { problemOf } from "./failure";
import { sendPhotos } from "./photos";

// Leaves the processor to the screen that follows an opening or a save.
const SOON_MS = 250;
const FIRST_RETRY_MS = 2_000;
const LONGEST_WAIT_MS = 60_000;
const WHILE_FITTING_MS = 3_000;

/** Keeps a study in sync by its own timer, since browsers often miss the network's return. */
export class Scheduler {
  running = false;
  /** Why the last attempt failed. */
  failure: Problem | undefined;
  private failures = 0;
  private wanted = false;
  /** Whether something has joined the queue since the last attempt began. */
  private added = false;
  private stopped = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly study: Study,
    private readonly onChange: () => void,
    /** Whether somebody is looking at a screen that new estimates could change. */
    private readonly isWatched: () => boolean,
  ) {}

  /** Makes no request of its own if another sync does the work first. */
  soon(): void {
    this.added = true;
    if (!this.running) this.syncIn(SOON_MS);
  }

  async now(): Promise<void> {
    this.wanted = true;
    if (this.running) return;
    clearTimeout(this.timer);
    this.running = true;
    this.onChange();
    while (this.wanted && !this.stopped) {
      this.wanted = false;
      this.added = false;
      await this.attempt();
    }
    this.running = false;
    this.onChange();
    this.syncIn(this.added && this.study.queued ? SOON_MS : this.pause());
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  private async attempt(): Promise<void> {
    try {
      await synchronise(this.study);
      this.failure = undefined;
      this.failures = 0;
      // Not awaited, so that the next record does not queue behind a photo.
      sendPhotos(this.study).catch((error) => {
        this.failure = problemOf(error);
        this.onChange();
      });
    } catch (error) {
      this.failure = problemOf(error);
      this.failures++;
    }
  }

  /** Sooner while models are fitted, if somebody waits for them. */
  private syncIn(ms: number): void {
    clearTimeout(this.timer);
    if (this.stopped) return;
    const fitting = this.study.membership.word?.stale && !this.failures;
    const step = fitting ? Math.min(ms, spread(WHILE_FITTING_MS)) : ms;
    const wake = () => (step === ms || this.isWatched() ? this.now() : this.syncIn(ms - step));
    this.timer = setTimeout(wake, step);
  }

  private pause(): number {
    if (!this.failures || this.study.membership.revoked) return spread(LONGEST_WAIT_MS);
    return spread(Math.min(FIRST_RETRY_MS * 2 ** (this.failures - 1), LONGEST_WAIT_MS));
  }
}

/** So that tablets that lost the server together do not return together. */
function spread(ms: number): number {
  return ms * (0.5 + Math.random() / 2);
}
