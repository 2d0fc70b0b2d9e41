import { executeItem, type Chain, type Executed, type Item } from "../../chain/index.ts";
import { Changes } from "./changes.ts";
import type { Batch, ChainSetup } from "./messages.ts";
import { Pacer, type Pace } from "./pacer.ts";
import { Pool } from "./pool.ts";
import { Queue } from "./queue.ts";
import { adopt, Speculator, type Speculation } from "./speculation.ts";
import { Thread } from "./thread.ts";

/** The most items that are sent to the workers at once. */
const BATCH_LENGTH = 512;
/** How far each thread may get ahead of the commits. */
const LEAD_PER_THREAD = 8;
/** The milliseconds of work that repay starting workers, and copying one row to one of them. */
const PRICE = { start: 600, row: 0.01 };
/** How long the main thread waits for a worker's transaction before it runs it too. */
const PATIENCE = { leastMilliseconds: 20, transactions: 2, forcedMilliseconds: 10_000, startMilliseconds: 60_000 };
/** How long the main thread may spend on a transaction whose turn has not come. */
const ALLOWANCE = { leastMilliseconds: 20, transactions: 4 };

/** A batch that is under way. A speculation that threw is there as undefined. */
interface Round {
  readonly batch: Batch;
  readonly queue: Queue;
  readonly finished: Map<number, Speculation | undefined>;
  /** Whether the main thread leaves the next item to the workers. */
  defers: boolean;
}

/**
 * Runs transactions on several threads, with the results of running them in order. Threads take items from one queue
 * and speculate; the main thread is one of them, and also commits in order. It adopts a speculation whose reads are
 * still good, and otherwise runs the item itself. So nothing depends on a worker, and one that dies costs a retry.
 */
export class Scheduler {
  /** How many transactions were adopted from workers and from this thread, and how many speculations were wasted. */
  readonly counts = { workers: 0, main: 0, wasted: 0 };
  readonly pool: Pool;
  private readonly changes: Changes;
  private readonly pacer = new Pacer(() => this.price());
  private speculator: Speculator | undefined;
  /** A caller may start other work between two items. Then the earlier work loses its round, and starts another. */
  private round: Round | undefined;
  private batchCount = 0;
  private isClosed = false;

  constructor(
    private readonly chain: Chain,
    setup: ChainSetup,
    private readonly threads: number,
    private readonly isForced: boolean,
  ) {
    this.changes = new Changes(chain.world.state);
    this.pool = new Pool(threads - 1, setup, this.changes);
  }

  *executeEach(items: readonly Item[], more: number): Generator<Executed, void> {
    for (let index = 0; index < items.length;) {
      const pace = this.pace(items.length - index, more);
      if (pace === "serial") yield this.executeNow(items[index++]);
      else if (pace === "probe") index += yield* this.probe(items[index], items[index + 1]);
      else index += yield* this.executeBatch(items.slice(index, index + BATCH_LENGTH));
    }
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.endRound();
    this.chain.world.state.observer = undefined;
    return this.pool.close();
  }

  /** Asked before each item, since the caller has control between two, and may install a mock. */
  private get maySpeculate(): boolean {
    return !this.isClosed && !this.chain.executor.needsThisThread;
  }

  private pace(left: number, more: number): Pace {
    if (!this.maySpeculate) return "serial";
    if (this.isForced) return "parallel";
    return left < 2 ? "serial" : this.pacer.choose(left + more);
  }

  private price(): number {
    const { pool, changes, chain } = this;
    const isStarted = pool.members.length > 0;
    const rows = isStarted && !changes.needsImage ? 0 : chain.world.state.countUnstoredRows();
    return (isStarted || Thread.idleCount > 0 ? 0 : PRICE.start) + PRICE.row * rows * pool.size;
  }

  private executeNow(item: Item): Executed {
    const start = performance.now();
    const executed = executeItem(this.chain, item);
    this.pacer.noteTime(performance.now() - start);
    return executed;
  }

  /** Runs two items in order, and sees whether the second read what the first wrote. */
  private *probe(first: Item, second: Item): Generator<Executed, number> {
    this.endRound();
    this.changes.watch();
    try {
      const before = this.changes.version;
      yield this.executeNow(first);
      if (!this.maySpeculate) return 1;
      const speculation = this.speculate(second, this.chain.executor.sequence, Infinity);
      this.pacer.noteProbe(!speculation || !this.changes.areUnchanged(speculation.reads, before));
      yield (speculation && this.adopt(speculation)) ?? this.executeNow(second);
      return 2;
    } finally {
      if (!this.round) this.changes.stopWatching();
    }
  }

  /** Gives the number of items that it ran, which is less than all if threads stop gaining. */
  private *executeBatch(items: readonly Item[]): Generator<Executed, number> {
    const round = this.startRound(items);
    if (!round) {
      for (const item of items) yield this.executeNow(item);
      return items.length;
    }
    try {
      let head = 0;
      do yield this.executeHead(round, head++);
      while (head < items.length && this.mayGoOn(round));
      return head;
    } finally {
      if (this.round === round) this.endRound();
    }
  }

  private mayGoOn(round: Round): boolean {
    const isCurrent = this.round === round && round.batch.traces === this.chain.executor.traces;
    return isCurrent && this.maySpeculate && (this.isForced || this.pacer.isGaining);
  }

  /** Gives undefined if the items cannot be sent to a thread, or the system has no thread to give. */
  private startRound(items: readonly Item[]): Round | undefined {
    const { pool, chain } = this;
    this.endRound();
    this.changes.watch();
    const queue = Queue.of(items.length);
    let sequence = chain.executor.sequence;
    const sequences = items.map((item) => (isCounted(item) ? sequence++ : sequence));
    const { traces } = chain.executor;
    const batch: Batch = { kind: "batch", id: ++this.batchCount, items, sequences, traces, queue: queue.buffer };
    this.round = { batch, queue, finished: new Map(), defers: this.isForced };
    try {
      pool.fill();
      pool.send(batch);
    } catch {
      this.endRound();
    }
    if (this.isForced && !pool.members.every(({ thread }) => thread.waitForStart(PATIENCE.startMilliseconds))) {
      throw new Error("a worker did not start");
    }
    return this.round;
  }

  private endRound(): void {
    this.round?.queue.close();
    this.round = undefined;
    this.changes.stopWatching();
  }

  /** Commits the first item that is not committed yet. While a worker has that one, it speculates on later ones. */
  private executeHead(round: Round, head: number): Executed {
    const { batch, queue, finished } = round;
    this.pool.update();
    queue.dropBefore(head);
    queue.allowUpTo(head + LEAD_PER_THREAD * this.threads);
    let deadline: number | undefined;
    for (this.collect(round); !finished.has(head); this.collect(round)) {
      const index = round.defers && queue.next <= head ? undefined : queue.take();
      if (index === head) break;
      if (index !== undefined) {
        const allowance = Math.max(ALLOWANCE.leastMilliseconds, ALLOWANCE.transactions * this.pacer.meanMilliseconds);
        if (index > head) finished.set(index, this.speculate(batch.items[index], batch.sequences[index], allowance));
        continue;
      }
      deadline ??= performance.now() + this.patience();
      if (this.pool.hasLoss || performance.now() >= deadline) {
        round.defers = false;
        break;
      }
      this.pool.wait(Math.min(deadline - performance.now(), PATIENCE.leastMilliseconds));
    }
    const executed = (finished.has(head) && this.judge(finished.get(head))) || this.executeNow(batch.items[head]);
    finished.delete(head);
    this.pool.update();
    return executed;
  }

  private patience(): number {
    if (this.isForced) return PATIENCE.forcedMilliseconds;
    return Math.max(PATIENCE.leastMilliseconds, PATIENCE.transactions * this.pacer.meanMilliseconds);
  }

  private collect({ batch, finished }: Round): void {
    for (const report of this.pool.reports()) {
      if (report.batch === batch.id) finished.set(report.index, report.speculation);
    }
  }

  private speculate(item: Item, sequence: number, milliseconds: number): Speculation | undefined {
    const { definition, settings, world, executor } = this.chain;
    const speculator = (this.speculator ??= new Speculator(
      { definition, settings, engine: world.engine },
      (table, key) => world.state.table<unknown, typeof key>(table.definition, table.scope).get(key),
      false,
    ));
    const deadline = performance.now() + milliseconds;
    const isWanted = (): boolean => performance.now() < deadline;
    const turn = { sequence, version: this.changes.version, traces: executor.traces, isWanted };
    return world.state.transact(() => speculator.run(item, turn));
  }

  private judge(speculation: Speculation | undefined): Executed | undefined {
    const isFresh = speculation && this.changes.areUnchanged(speculation.reads, speculation.version);
    const executed = isFresh ? this.adopt(speculation) : undefined;
    this.pacer.noteSpeculation(!executed);
    this.counts[!executed ? "wasted" : speculation?.isEncoded ? "workers" : "main"]++;
    return executed;
  }

  private adopt(speculation: Speculation): Executed | undefined {
    const executed = adopt(this.chain, speculation);
    if (executed) this.pacer.noteTime(speculation.milliseconds);
    return executed;
  }
}

/** Whether the item will take a sequence number. A wrong guess costs retries. */
function isCounted(item: Item): boolean {
  if (typeof item !== "object" || item === null) return false;
  if ("prepared" in item) return item.prepared.kind === "init" || item.prepared.kind === "call";
  return "call" in item || "init" in item || "transaction" in item;
}
