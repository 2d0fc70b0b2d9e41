import type { Chain, Result, Transaction } from "../../chain/index.ts";
import { sha256Hex, sha256HexOfText } from "../../common/hash.ts";
import type { Table, TableDefinition } from "../../state/index.ts";
import { BlockRun, expiryProblem, nonceProblem, type BlockEntry, type Included } from "./block-run.ts";
import { Fork, optionsLike, viewOf, type StateView } from "./fork.ts";
import { LIMITS } from "./limits.ts";
import { Past, type Moment } from "./past.ts";
import { QueryThreads } from "./query-threads.ts";
import { Records, type BlockHeader } from "./records.ts";
import { invalid, notFound, StatusError } from "./status.ts";
import type { SignedTransaction, TransactionRules } from "./rules.ts";
import { Verifier } from "./signatures.ts";
import { StoredPast } from "./stored-past.ts";

export interface ExecutedBlock {
  readonly header: BlockHeader;
  /** One for each transaction that was put forward, in order. */
  readonly entries: readonly BlockEntry[];
}

export interface MachineOptions {
  /** At how many of the last blocks state can be read. If it is given, a chain's store keeps them over a restart. */
  readonly history?: number;
  /** How many of the last blocks a store keeps. By default, or with 0, it keeps all. */
  readonly keepBlocks?: number;
  /** Whether a store keeps the chain's own receipts beside the outcomes, as it does by default. */
  readonly keepsReceipts?: boolean;
  /** Whether a block starts no more transactions once they have used its energy. Otherwise it runs all that it is given. */
  readonly countsUsedEnergy?: boolean;
}

const NONCES: TableDefinition<number> = { name: "node-nonces" };
const FIRST_NONCE = 1;
const TOO_POOR = "The sender/sponsor did not have enough funds to cover the costs";

/**
 * Turns lists of raw transactions into blocks, for any chain. It reads no clock, so machines that start alike and are
 * given the same blocks stay alike. Who orders the transactions, and who asks about them, is not its business.
 */
export class BlockMachine {
  /** They hear of each block once it is final, and must not throw. */
  readonly listeners = new Set<(block: ExecutedBlock) => void>();
  /** They hear when final blocks are undone. */
  readonly rewindListeners = new Set<() => void>();
  readonly records: Records;
  readonly queries = new QueryThreads();
  private readonly nonces: Table<number>;
  private readonly verifier = new Verifier();
  private readonly storedPast: StoredPast | undefined;
  private past: Past;
  private uncommitted: (ExecutedBlock & { readonly transactions: Transaction[] }) | undefined;

  /** If the chain has no blocks of a node yet, its present state and time become the genesis block. */
  constructor(
    readonly chain: Chain,
    readonly rules: TransactionRules,
    private readonly options: MachineOptions = {},
  ) {
    const { history } = options;
    const { state } = chain.world;
    this.records = new Records(state);
    this.nonces = state.table(NONCES);
    const header = this.records.landmarks.get("head") ?? chain.change(() => this.record(undefined, []));
    this.storedPast = state.adapter && history !== undefined ? new StoredPast(state, history) : undefined;
    const inMemory = this.storedPast ? Math.min(history as number, LIMITS.pastBlocks) : history;
    this.past = Past.from({ header, snapshot: state.snapshot(), transactions: [] }, inMemory);
  }

  static hasBlocks(chain: Chain): boolean {
    return new Records(chain.world.state).landmarks.get("head") !== undefined;
  }

  /** The last final block. */
  get head(): BlockHeader {
    return this.past.newest.header;
  }

  get genesis(): BlockHeader {
    return this.records.landmarks.get("genesis") as BlockHeader;
  }

  /** Of a final block. */
  header(height: number): BlockHeader | undefined {
    return height > this.head.height ? undefined : (this.past.at(height) ?? this.records.block(height))?.header;
  }

  /** Of a final transaction. */
  outcome(id: string): ReturnType<Records["find"]> {
    const found = this.records.find(id);
    return found && found.header.height <= this.head.height ? found : undefined;
  }

  nextNonce(account: string): number {
    return this.nonces.get(account) ?? FIRST_NONCE;
  }

  /** @throws StatusError for bytes that are no transaction of this chain. */
  read(raw: Uint8Array, hash = sha256Hex(raw)): SignedTransaction {
    return this.rules.read(new Uint8Array(raw), hash);
  }

  /**
   * Checks all but whether it is the transaction's turn, which depends on those that wait before it.
   * @throws StatusError
   */
  async check(signed: SignedTransaction, time: number): Promise<void> {
    const { hash, account, nonce = Infinity, deposit, reserved = 0n, transaction } = signed;
    const { payer = transaction.sender } = transaction;
    const next = this.nextNonce(account);
    if (nonce < next) throw this.records.find(hash) ? duplicate() : nonceProblem(signed, next);
    const expired = expiryProblem(signed, time);
    if (expired) throw expired;
    if (!this.chain.world.ledger.covers(payer, deposit + reserved)) {
      throw invalid(`${TOO_POOR}: the energy limit needs a deposit of ${deposit} from ${payer}`);
    }
    await this.verifier.check(signed);
  }

  /**
   * Runs one block, which is neither stored nor seen by queries until `commit`. It leaves out whatever may not run, so
   * the list need not be trusted; signatures that `check` has not seen are checked here. `change` is done first. If it
   * throws, nothing has changed.
   */
  execute(list: readonly (Uint8Array | SignedTransaction)[], time: number, change?: () => void): ExecutedBlock {
    const { chain } = this;
    this.abandon();
    chain.hold();
    try {
      this.setTime(time);
      if (change) chain.change(change);
      const run = new BlockRun(
        chain,
        this.rules,
        (account) => this.nextNonce(account),
        list,
        (each) => this.candidate(each),
        this.options.countsUsedEnergy ? this.rules.blockEnergy : Infinity,
      );
      chain.change(() => run.nonces.forEach((next, account) => this.nonces.set(account, next)));
      return this.close(
        run.entries,
        run.included,
        run.included.map(({ signed }) => signed.transaction),
      );
    } catch (error) {
      chain.discard();
      throw error;
    }
  }

  /** Makes the executed block final, in one write of the store. If that throws, the block is gone. */
  commit(): void {
    const block = this.uncommitted;
    if (!block) return;
    this.uncommitted = undefined;
    const { header, transactions } = block;
    const prunedEnergy = this.keepWindows(header.height);
    this.chain.flush();
    this.past.add({ header, transactions, prunedEnergy, snapshot: this.chain.world.state.snapshot() });
    for (const listener of this.listeners) listener(block);
  }

  /** Makes a final block of transactions that have been executed on the chain since the last one. */
  adopt(included: readonly Included[]): void {
    this.chain.hold();
    // Other changes came between them, so they cannot be run again.
    this.close(included, included, []);
    this.commit();
  }

  /** Undoes a block that was executed and not committed. */
  abandon(): void {
    if (this.uncommitted) this.chain.discard();
    this.uncommitted = undefined;
  }

  /**
   * Reads the chain as it was after a final block. What `read` gives must not be lazy.
   * @throws StatusError if the block is out of the window.
   */
  at<Value>(height: number, read: (chain: Chain) => Value): Value {
    if (height === this.head.height && !this.uncommitted) return read(this.chain);
    const moment = this.past.at(height);
    return moment ? this.visit(moment, () => read(this.chain)) : read(this.fork(height).chain);
  }

  /** Whether the state after a final block is within the window. */
  hasState(height: number): boolean {
    return height >= this.oldestState;
  }

  /**
   * A chain that goes on from a final block, apart from this one. It copies nothing until it is read.
   * @throws StatusError if the block is out of the window.
   */
  fork(height: number): Fork {
    return new Fork(this.chain.definition, optionsLike(this.chain), this.viewAt(height));
  }

  /** Runs a final transaction again, and traces it. So transactions that nobody asks about pay nothing for traces. */
  trace(id: string): Result {
    const found = this.outcome(id);
    if (!found) throw notFound("there is no such transaction");
    const { header, index } = found;
    const { executor, archive } = this.chain;
    const { transactions } = this.momentAt(header.height);
    if (index >= transactions.length) throw notFound("the transaction is of the set-up, and cannot be run again");
    const { traces } = executor;
    return this.visit(this.momentAt(header.height - 1), () => {
      try {
        this.setTime(header.time);
        for (const earlier of transactions.slice(0, index)) executor.execute(earlier);
        executor.traces = true;
        return executor.execute(transactions[index]);
      } finally {
        executor.traces = traces;
        archive?.discard();
      }
    });
  }

  /** Gives a function that takes the chain, and its store, back to the present head, any number of times. */
  mark(): () => void {
    const marked = this.past.copy();
    return () => {
      this.abandon();
      this.chain.together(() => this.chain.world.state.restore(marked.newest.snapshot));
      const isRewound = this.head !== marked.newest.header;
      this.past = marked.copy();
      if (isRewound) for (const listener of this.rewindListeners) listener();
    };
  }

  private get oldestState(): number {
    return Math.min(this.past.oldest.header.height, this.storedPast?.oldest(this.head.height) ?? Infinity);
  }

  private momentAt(height: number): Moment {
    const moment = this.past.at(height);
    if (moment) return moment;
    throw this.outsideWindow(height, this.past.oldest.header.height);
  }

  private viewAt(height: number): StateView {
    const { past, storedPast, chain } = this;
    const moment = past.at(height);
    const base = viewOf(chain.world.state, (moment ?? past.oldest).snapshot);
    if (moment) return base;
    const view = this.hasState(height) ? storedPast?.view(height, past.oldest, base) : undefined;
    if (view) return view;
    throw this.outsideWindow(height, Math.max(this.oldestState, height + 1));
  }

  private outsideWindow(height: number, oldest: number): StatusError {
    return notFound(
      `the node has the state of blocks ${oldest} to ${this.head.height}, and not that of block ${height}`,
    );
  }

  /** Stores the way back from this block, and prunes old ones. Returns the energy of those. */
  private keepWindows(height: number): number {
    const { chain, storedPast, past } = this;
    const { keepBlocks } = this.options;
    try {
      if (storedPast) chain.change(() => storedPast.add(height, past.newest.snapshot));
      return keepBlocks ? chain.change(() => this.prune(height + 1 - keepBlocks)) : 0;
    } catch (error) {
      chain.discard();
      throw error;
    }
  }

  private prune(end: number): number {
    const { heights, energy } = this.records.prune(end);
    for (const height of heights) this.chain.archive?.forget(height);
    return energy;
  }

  /** The hold keeps the past out of the store. */
  private visit<Value>({ snapshot }: Moment, work: () => Value): Value {
    const { state } = this.chain.world;
    const present = this.uncommitted ? state.snapshot() : this.past.newest.snapshot;
    state.hold();
    state.restore(snapshot);
    try {
      return work();
    } finally {
      state.restore(present);
      if (!this.uncommitted) state.flush();
    }
  }

  private setTime(time: number): void {
    const { chain } = this;
    chain.change(() => (chain.world.block = { height: chain.block.height, time }));
  }

  private candidate(given: Uint8Array | SignedTransaction): SignedTransaction | StatusError {
    try {
      let signed = given instanceof Uint8Array ? this.read(given) : given;
      if (this.rules.isCurrent?.(signed) === false) signed = this.read(signed.raw, signed.hash);
      this.verifier.checkNow(signed);
      return signed;
    } catch (error) {
      if (error instanceof StatusError) return error;
      throw error;
    }
  }

  private close(
    entries: readonly BlockEntry[],
    included: readonly Included[],
    transactions: Transaction[],
  ): ExecutedBlock {
    const header = this.chain.change(() => this.record(this.head, included));
    this.endChainBlock();
    this.uncommitted = { header, entries, transactions };
    return this.uncommitted;
  }

  private endChainBlock(): void {
    const { chain } = this;
    if (this.options.keepsReceipts !== false) return chain.nextBlock();
    const { height, time } = chain.block;
    chain.archive?.discard();
    chain.change(() => (chain.world.block = { height: height + 1, time }));
  }

  private record(parent: BlockHeader | undefined, included: readonly Included[]): BlockHeader {
    const { time } = this.chain.block;
    const height = parent ? parent.height + 1 : 0;
    const outcomes = included.map(({ outcome }) => outcome);
    const hash = sha256HexOfText([parent?.hash, height, time, ...outcomes.map(({ id }) => id)].join());
    const energy = included.reduce((sum, { result }) => sum + (result.energy ?? result.gas ?? 0), 0);
    const size = included.reduce((sum, { signed }) => sum + signed.raw.length, 0);
    const header = { height, hash, parent: parent?.hash ?? hash, time, count: included.length, energy, size };
    this.records.add(
      { header, outcomes },
      included.map(({ signed }) => signed.raw),
    );
    return header;
  }
}

/** As a chain has it, which may be one of an earlier block. */
export function nextNonceIn({ world }: Chain, account: string): number {
  return world.state.table(NONCES).get(account) ?? FIRST_NONCE;
}

/** For a fork, on which a transaction has run outside any block. */
export function takeNonce(chain: Chain, account: string): void {
  chain.change(() => chain.world.state.table(NONCES).set(account, nextNonceIn(chain, account) + 1));
}

export function duplicate(): StatusError {
  return new StatusError("ALREADY_EXISTS", "Duplicate entry: the node has this transaction already");
}
