import { messageOf } from "../../common/errors.ts";
import type { BlockMachine, ExecutedBlock } from "./machine.ts";
import { Pool, type Submitter } from "./pool.ts";
import { StatusError } from "./status.ts";
import type { SignedTransaction } from "./rules.ts";

/** While a client wants them, this many empty blocks follow the last that held a transaction, this far apart. */
const TRAIL = { blocks: 16, milliseconds: 250 };

/** The submitter of a node that is alone: it makes the blocks itself, by its own clock. */
export class BlockMaker implements Submitter {
  private readonly pool: Pool;
  private readonly timer: NodeJS.Timeout | undefined;
  private soon: NodeJS.Immediate | undefined;
  /** How far block time is ahead of the wall clock. */
  private lead: number;
  private isClosed = false;
  private readonly trail = { clients: 0, left: 0, timer: undefined as NodeJS.Timeout | undefined };
  private lastFault: string | undefined;

  /** With an `interval` of 0, a block is made as soon as there is a transaction. */
  constructor(
    readonly machine: BlockMachine,
    interval: number,
    private readonly onFault: (error: unknown) => void,
  ) {
    this.pool = new Pool(machine);
    this.lead = Math.max(0, machine.head.time - Date.now());
    this.timer = interval > 0 ? setInterval(() => this.makeFromPool(), interval) : undefined;
  }

  get now(): number {
    return Math.max(this.machine.head.time, Date.now() + this.lead);
  }

  async submit(raw: Uint8Array): Promise<string> {
    this.checkOpen();
    const { hash } = await this.pool.admit(raw, this.now);
    this.checkOpen();
    if (!this.timer) this.makeSoon();
    return hash;
  }

  isPending(hash: string): boolean {
    return this.pool.pending.has(hash);
  }

  /**
   * The SDK asks for a status once, and then only when it hears of a block. With no interval, the block that it has just
   * missed may be the last.
   */
  untilDecided(hash: string): Promise<void> | undefined {
    return this.timer || !this.isPending(hash) ? undefined : this.pool.untilRemoved(hash);
  }

  nextNonce(account: string): number {
    return this.pool.nextNonce(account);
  }

  pending(): Iterable<SignedTransaction> {
    return this.pool.pending.values();
  }

  healthProblem(): string | undefined {
    return this.lastFault;
  }

  trailBlocks(): () => void {
    const { trail } = this;
    if (this.timer || this.isClosed) return () => {};
    trail.left = TRAIL.blocks;
    if (trail.clients++ === 0) {
      trail.timer = setInterval(() => trail.left-- > 0 && this.makeFromPool(), TRAIL.milliseconds).unref();
    }
    return () => void (--trail.clients === 0 && clearInterval(trail.timer));
  }

  /** Makes a block at once, past whatever is pending. */
  make(list: readonly SignedTransaction[], change?: () => void, time = this.now): ExecutedBlock {
    this.checkOpen();
    const block = this.machine.execute(list, time, change);
    this.machine.commit();
    this.lastFault = undefined;
    if (list.length > 0 || change) this.trail.left = TRAIL.blocks;
    return block;
  }

  /** Makes an empty block at that time, from which the clock runs on. */
  setTime(time: number): void {
    this.make([], undefined, time);
    this.lead = time - Date.now();
  }

  /** Gives a function that goes back to the present block and time, and drops what is pending. */
  mark(): () => void {
    const [restore, time] = [this.machine.mark(), this.now];
    const isShifted = this.lead !== 0;
    return () => {
      restore();
      for (const hash of this.pool.pending.keys()) this.pool.remove(hash);
      this.lead = isShifted ? time - Date.now() : 0;
    };
  }

  /** What has been accepted still gets its block. */
  close(): void {
    while (!this.isClosed && this.pool.pending.size > 0) this.makeFromPool();
    this.isClosed = true;
    clearInterval(this.timer);
    clearInterval(this.trail.timer);
    clearImmediate(this.soon);
    this.machine.queries.close();
  }

  private checkOpen(): void {
    if (this.isClosed) throw new StatusError("UNAVAILABLE", "the node has stopped");
  }

  private makeSoon(): void {
    this.soon ??= setImmediate(() => {
      this.soon = undefined;
      if (this.pool.pending.size > 0) this.makeFromPool();
    });
  }

  /** What does not fit goes into a further block, after other clients have had their turn. */
  private makeFromPool(): void {
    const list = this.pool.nextBlock();
    try {
      this.make(list);
    } catch (error) {
      this.lastFault = `the last block could not be made: ${messageOf(error)}`;
      this.onFault(error);
    }
    for (const { hash } of list) this.pool.remove(hash);
    if (this.pool.pending.size > 0) this.makeSoon();
  }
}
