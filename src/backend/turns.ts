import { setImmediate as nextTurn } from "node:timers/promises";

/** Transactions run for this long at a stretch, which leaves as long again for a write within 50 ms. */
export const LONGEST_RUN_MILLISECONDS = 20;

/** Tells long work when the event loop is due a turn. */
export class Turns {
  private due = performance.now() + LONGEST_RUN_MILLISECONDS;

  get isDue(): boolean {
    return performance.now() >= this.due;
  }

  async give(): Promise<void> {
    await nextTurn();
    this.restart();
  }

  /** For when the event loop has just had a turn. */
  restart(): void {
    this.due = performance.now() + LONGEST_RUN_MILLISECONDS;
  }
}
