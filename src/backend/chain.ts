import { Chain, type BlockItem, type ChainDefinition, type ChainOptions } from "../chain/index.ts";
import type { Executed, Item, OwnOptions } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { checkWhole } from "../common/options.ts";
import { DiskStore, type StoredRow } from "../state/disk/index.ts";
import { encodeRow } from "../state/index.ts";
import { schedulerFor, workerStarter, type Scheduler } from "./parallel/index.ts";
import { openStore, type Store } from "./stores.ts";
import { executeStream, type ReceiptStream, type StreamOptions } from "./stream.ts";

/** `createChain` from `tollway/node` takes these options as well. */
export interface BackendOptions {
  /**
   * The chain is kept in this folder or at this `postgres://` URL, and carries on from there. The default is memory.
   */
  readonly db?: string;
  /** A block or a stream may use this many threads, the calling one included. The default is 1. */
  readonly workers?: number;
  /** @internal For tests: use all the threads, whether or not they gain anything. */
  readonly forceWorkers?: boolean;
}

const MOST_WORKERS = 1024;

/** A chain that can keep its state on disk, and run blocks on several threads. Close it when you are done. */
export class BackendChain<Own extends OwnOptions = OwnOptions> extends Chain<Own> {
  /** @internal */
  readonly store: Store | undefined;
  /** @internal Absent if the chain has only one thread. */
  readonly scheduler: Scheduler | undefined;

  /** @internal */
  constructor(definition: ChainDefinition, given: ChainOptions & BackendOptions) {
    const { db, workers = 1, forceWorkers = false, ...options } = given;
    const threads = threadCount(workers, "workers");
    if (db !== undefined && options.adapter) throw new InputError("state has one home. Keep one of db and adapter");
    if (threads > 1) requireWorkers(definition);
    const store = db === undefined ? undefined : openStore(db);
    try {
      super(definition, { ...options, adapter: store ?? options.adapter });
    } catch (error) {
      store?.close();
      throw error;
    }
    this.store = store;
    this.scheduler = schedulerFor(this, {
      threads,
      isForced: forceWorkers,
      engine: options.engine,
      store: store instanceof DiskStore ? store : undefined,
    });
  }

  /**
   * Runs transactions in order in the present block, and gives each receipt once it is stored. It takes items only as
   * fast as receipts are read. An item that cannot be used ends it with an error, after the receipts of all before,
   * and no item after it is taken.
   */
  executeStream(
    items: Iterable<BlockItem<Own>> | AsyncIterable<BlockItem<Own>>,
    options?: StreamOptions,
  ): ReceiptStream<BlockItem<Own>> {
    return executeStream(this, items, options);
  }

  /** Lets go of the store and the threads. Nothing is lost without it, since all that has a receipt is stored already. */
  async close(): Promise<void> {
    this.world.state.requireIdle();
    if (this.scheduler) await this.scheduler.close();
    this.store?.close();
  }

  /**
   * @internal All of the state, without archives. Flush first, and change nothing until the last row. To read beside a
   * running chain, use `DiskStore.read`. Writing these rows to an empty store makes a chain that carries on from here.
   */
  *rows(): Generator<StoredRow> {
    if (this.store) yield* this.store.stateRows();
    else if (this.world.state.adapter) throw new InputError("an adapter cannot list its tables");
    else
      for (const row of this.world.state.unstoredRows()) if (row.value !== undefined) yield encodeRow(row) as StoredRow;
  }

  /** @internal */
  override executeEach(items: readonly Item[], more = 0): Generator<Executed, void> {
    const { scheduler, executor } = this;
    return scheduler && !executor.needsThisThread ? scheduler.executeEach(items, more) : super.executeEach(items);
  }
}

/** Threads start only when a block gains from them, which would be too late to say that they cannot. */
function requireWorkers({ name, isBuiltIn, moduleUrl }: ChainDefinition): void {
  workerStarter();
  if (isBuiltIn || moduleUrl !== undefined) return;
  throw new InputError(`a worker thread cannot load ${name}. Give defineChain \`moduleUrl: import.meta.url\``);
}

export function threadCount(value: unknown, what: string): number {
  checkWhole(/^\d+$/.test(String(value)) ? Number(value) : value, what, 1, MOST_WORKERS);
  return Number(value);
}
