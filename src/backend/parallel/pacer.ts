/** Below this mean time of a transaction, passing it between threads takes most of what that could gain. */
const LEAST_MILLISECONDS = 0.25;
/** The first calls of a module are slow, so transactions must have been long for this long in all. */
const EVIDENCE_MILLISECONDS = 40;
/** One long call in a row is more likely a translation or a pause, so it counts for no more than this. */
const LONE_MILLISECONDS = 3;
/** Means are over about this many transactions. */
const MEMORY = 16;
const PROBE = { pairs: 5, mostConflicts: 2 };
const MOST_WASTE = 0.5;
const REST = { least: 16, most: 1024 };

/** A `probe` runs two transactions on one thread, and notes whether the second read what the first wrote. */
export type Pace = "serial" | "probe" | "parallel";

/** Decides, from the transactions that have run, whether threads would gain anything on the next. */
export class Pacer {
  meanMilliseconds = 0;
  private lastMilliseconds = 0;
  /** Since transactions became long enough. */
  private spentMilliseconds = 0;
  private knownPrice = 0;
  /** How many transactions are to run serially after a tangle, and how many after the next one. */
  private rest = 0;
  private nextRest = REST.least;
  private probed = 0;
  private conflicts = 0;
  private waste = 0;

  /** `price` gives the milliseconds of work that would repay getting workers ready. It may be slow. */
  constructor(private readonly price: () => number) {}

  /** Whether parallel work that has begun should go on. */
  get isGaining(): boolean {
    return this.rest === 0 && this.meanMilliseconds >= LEAST_MILLISECONDS;
  }

  /** `ahead` is how many transactions are known to come. Beyond those, as much work is expected as there has been. */
  choose(ahead: number): Pace {
    if (!this.isGaining || this.spentMilliseconds < EVIDENCE_MILLISECONDS) return "serial";
    const expected = ahead * this.meanMilliseconds + this.spentMilliseconds;
    if (expected < this.knownPrice || expected < (this.knownPrice = this.price())) return "serial";
    return this.probed < PROBE.pairs ? "probe" : "parallel";
  }

  noteTime(milliseconds: number): void {
    const believed = Math.min(milliseconds, Math.max(this.lastMilliseconds, LONE_MILLISECONDS));
    this.lastMilliseconds = milliseconds;
    this.meanMilliseconds += (believed - this.meanMilliseconds) / MEMORY;
    this.spentMilliseconds = this.meanMilliseconds < LEAST_MILLISECONDS ? 0 : this.spentMilliseconds + believed;
    if (this.rest > 0) this.rest--;
  }

  noteProbe(conflicts: boolean): void {
    this.probed++;
    if (conflicts && ++this.conflicts > PROBE.mostConflicts) this.backOff();
  }

  noteSpeculation(isWasted: boolean): void {
    this.waste += (Number(isWasted) - this.waste) / MEMORY;
    if (this.waste > MOST_WASTE) this.backOff();
    else if (!isWasted) this.nextRest = Math.max(REST.least, this.nextRest - 1);
  }

  private backOff(): void {
    this.rest = this.nextRest;
    this.nextRest = Math.min(2 * this.nextRest, REST.most);
    this.probed = this.conflicts = this.waste = 0;
  }
}
