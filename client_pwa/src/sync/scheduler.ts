import type { Problem } from "../records/record";
import type { Study } from "../storage/study";
import { synchronise } from "./exchange";
import { problemOf } from "./failure";
import { sendPhotos } from "./photos";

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
  private stopped = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly study: Study,
    private readonly onChange: () => void,
  ) {}

  async now(): Promise<void> {
    this.wanted = true;
    if (this.running) return;
    clearTimeout(this.timer);
    this.running = true;
    this.onChange();
    while (this.wanted && !this.stopped) {
      this.wanted = false;
      await this.attempt();
    }
    this.running = false;
    this.onChange();
    if (!this.stopped) this.timer = setTimeout(() => this.now(), this.pause());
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

  private pause(): number {
    const { word, revoked } = this.study.membership;
    let wait = word?.stale ? WHILE_FITTING_MS : LONGEST_WAIT_MS;
    if (this.failures) wait = Math.min(FIRST_RETRY_MS * 2 ** (this.failures - 1), LONGEST_WAIT_MS);
    if (revoked) wait = LONGEST_WAIT_MS;
    // Spread out, so that tablets that lost the server together do not return together.
    return wait * (0.5 + Math.random() / 2);
  }
}
