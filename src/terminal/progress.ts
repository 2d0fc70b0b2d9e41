import type { Progress, Step } from "../scenario/index.ts";
import { grouped } from "./receipt-text.ts";

/** Short work shows nothing. */
const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 200;
const ERASE_LINE = "\r\x1b[K";

/** One line on standard error that says how far a scenario has come. */
export class ProgressLine {
  /** How many transactions come before each step, and then how many there are. */
  private readonly before = [0];
  private readonly start = performance.now();
  private due = this.start + QUIET_MILLISECONDS;
  private isShown = false;

  constructor(
    steps: readonly Pick<Step, "kind" | "repeat">[],
    private readonly terminal: { write(text: string): unknown; readonly columns?: number },
  ) {
    for (const [index, { kind, repeat }] of steps.entries()) {
      this.before.push(this.before[index] + (kind === "wait" ? 0 : repeat));
    }
  }

  /** Gives undefined unless standard error is a terminal. */
  static forTerminal(steps: readonly Step[]): ProgressLine | undefined {
    return process.stderr.isTTY && process.env.TERM !== "dumb" ? new ProgressLine(steps, process.stderr) : undefined;
  }

  readonly note: Progress = ({ index }, repetition) => {
    const now = performance.now();
    if (now < this.due) return;
    this.due = now + REDRAW_MILLISECONDS;
    const done = Math.min(this.before[index] + repetition, this.before[index + 1]);
    const rate = grouped(Math.round((1000 * done) / (now - this.start)));
    const text = `step ${index}: ${grouped(done)} of ${grouped(this.before.at(-1) as number)} transactions, ${rate} a second`;
    this.terminal.write(ERASE_LINE + text.slice(0, (this.terminal.columns || 80) - 1));
    this.isShown = true;
  };

  /** Call it before anything else is written to the terminal. */
  clear(): void {
    if (this.isShown) this.terminal.write(ERASE_LINE);
    this.isShown = false;
  }
}
