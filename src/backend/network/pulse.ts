/** These are the pauses that a replica expects between blocks, in milliseconds. */
export interface Pace {
  readonly interval: number;
  readonly idleInterval: number;
}

/** It covers a few rounds whose proposers are down. */
const GRACE_MILLISECONDS = 15_000;
/** After a longer rest than this, the next block's time is too old to give to a transaction. */
const FRESH_MILLISECONDS = 2000;

/** Watches by this machine's clock how blocks come. Nothing that a block does depends on it. */
export class Pulse {
  isCaughtUp = false;
  private lastBlockAt: number;
  /** It is undefined while no transaction is ready to run. */
  private waitingSince: number | undefined;
  /** It is undefined if the last block left work for the next. */
  private restingSince: number | undefined = -Infinity;

  constructor(
    private readonly pace: Pace,
    private readonly clock = (): number => performance.now(),
  ) {
    this.lastBlockAt = clock();
  }

  /**
   * A block's time is that of the votes for the block before it. So after a rest the proposer makes one empty block,
   * and transactions run in the next, at a fresh time.
   */
  get needsFreshTime(): boolean {
    const { restingSince, pace } = this;
    if (pace.idleInterval === 0 || restingSince === undefined) return false;
    return this.clock() - restingSince > pace.interval + FRESH_MILLISECONDS;
  }

  noteBlock(leavesWork: boolean): void {
    this.lastBlockAt = this.clock();
    this.waitingSince = leavesWork ? this.lastBlockAt : undefined;
    this.restingSince = leavesWork ? undefined : this.lastBlockAt;
  }

  noteWork(): void {
    this.waitingSince ??= this.clock();
  }

  /** Returns why a transaction that is sent here would not become final, or undefined if it would. */
  problem(): string | undefined {
    if (!this.isCaughtUp) return "the replica has not caught up with the network";
    const { lastBlockAt, waitingSince = Infinity, pace } = this;
    const due = Math.min(waitingSince, lastBlockAt + pace.idleInterval) + pace.interval;
    if (this.clock() <= due + GRACE_MILLISECONDS) return undefined;
    const seconds = Math.round((this.clock() - lastBlockAt) / 1000);
    return `no block has come for ${seconds} s. The network has halted, or this replica is cut off from it`;
  }
}
