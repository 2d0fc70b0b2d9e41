import { nonceProblem } from "./block-run.ts";
import { LIMITS } from "./limits.ts";
import { duplicate, type BlockMachine } from "./machine.ts";
import { StatusError } from "./status.ts";
import type { SignedTransaction } from "./rules.ts";

/** Where a node's service hands transactions, to be put into blocks. */
export interface Submitter {
  /** Gives the transaction's hash once it is accepted, or fails with a StatusError. */
  submit(raw: Uint8Array): Promise<string>;
  /** Whether it is accepted, and not yet in a block. */
  isPending(hash: string): boolean;
  /** What an answer about the transaction must wait for, if anything. */
  untilDecided?(hash: string): Promise<void> | undefined;
  /** Counts the transactions that are pending. */
  nextNonce(account: string): number;
  /** All that are pending. */
  pending(): Iterable<SignedTransaction>;
  /** For a submitter that makes no blocks while idle: has it make a few, until the function that it gives is called. */
  trailBlocks?(): () => void;
  /** Why transactions would not become final now, if so. The health checks then fail with it. */
  healthProblem?(): string | undefined;
}

/** Transactions that have been checked and wait for a block, in the order in which they may run. */
export class Pool {
  readonly pending = new Map<string, SignedTransaction>();
  /** The last pending transaction of each account. */
  private readonly latest = new Map<string, SignedTransaction>();
  /** The last admission of each account that is under way. */
  private readonly turns = new Map<string, Promise<unknown>>();
  private readonly watchers = new Map<string, (() => void)[]>();
  private count = 0;
  private bytes = 0;

  constructor(private readonly machine: BlockMachine) {}

  nextNonce(account: string): number {
    return Math.max(this.machine.nextNonce(account), (this.latest.get(account)?.nonce ?? 0) + 1);
  }

  /** Checks end in any order, so an account's transactions wait for each other, and keep the order they came in. */
  async admit(raw: Uint8Array, time: number): Promise<SignedTransaction> {
    if (this.count >= LIMITS.pendingTransactions || this.bytes + raw.length > LIMITS.pendingBytes) {
      throw new StatusError("RESOURCE_EXHAUSTED", "too many transactions are waiting for a block. Send it again later");
    }
    const signed = this.machine.read(raw);
    const { account } = signed;
    const [checked, earlier] = [this.machine.check(signed, time), this.turns.get(account)];
    const turn = (earlier ? Promise.allSettled([earlier, checked]).then(() => checked) : checked).then(() =>
      this.add(signed),
    );
    this.turns.set(account, turn);
    this.weigh(signed, 1);
    try {
      await turn;
      return signed;
    } finally {
      this.weigh(signed, -1);
      if (this.turns.get(account) === turn) this.turns.delete(account);
    }
  }

  /** The first of them, as many as are sure to fit in a block. They stay pending. */
  nextBlock(): SignedTransaction[] {
    const block: SignedTransaction[] = [];
    let energy = 0;
    for (const signed of this.pending.values()) {
      if ((energy += signed.energy) > this.machine.rules.blockEnergy) break;
      block.push(signed);
    }
    return block;
  }

  /** For a transaction that is pending. */
  untilRemoved(hash: string): Promise<void> {
    const watchers = this.watchers.get(hash) ?? [];
    this.watchers.set(hash, watchers);
    return new Promise((resolve) => watchers.push(resolve));
  }

  remove(hash: string): void {
    const signed = this.pending.get(hash);
    if (!signed) return;
    this.pending.delete(hash);
    this.weigh(signed, -1);
    if (this.latest.get(signed.account) === signed) this.latest.delete(signed.account);
    this.watchers.get(hash)?.forEach((wake) => wake());
    this.watchers.delete(hash);
  }

  private add(signed: SignedTransaction): void {
    const { hash, account } = signed;
    const problem = nonceProblem(signed, this.nextNonce(account));
    if (this.pending.has(hash) || (problem && this.machine.records.find(hash))) throw duplicate();
    if (problem) throw problem;
    this.pending.set(hash, signed);
    this.latest.set(account, signed);
    this.weigh(signed, 1);
  }

  private weigh({ raw }: SignedTransaction, sign: 1 | -1): void {
    this.count += sign;
    this.bytes += sign * raw.length;
  }
}
