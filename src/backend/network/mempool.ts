import { setTimeout as sleep } from "node:timers/promises";
import { sha256Hex } from "../../common/hash.ts";
import {
  BLOCK_IS_FULL,
  duplicate,
  LIMITS,
  nonceProblem,
  StatusError,
  type BlockEntry,
  type BlockMachine,
  type ExecutedBlock,
  type SignedTransaction,
  type Submitter,
} from "../node/index.ts";
import type { Pulse } from "./pulse.ts";

interface Waiting {
  readonly signed: SignedTransaction;
  sentAt: number;
}

const RESEND = { afterMilliseconds: 5000, most: 2000 };
/** How long a transaction waits for the one before it, which may have gone to another replica. */
const TURN = { tries: 40, milliseconds: 50 };
/** Past this share of its limits, the mempool drops transactions that are behind a gap in their nonces. */
const CROWDED = 0.5;
/** This much more is kept for accounts with nothing pending, so that a sender who fills the mempool shuts nobody out. */
const RESERVE = 0.1;

/** All that this replica has checked and not yet seen in a block. CometBFT may drop any of it, so it is sent again. */
export class Mempool implements Submitter {
  /** The accounts that have something pending, starting with the one that has gone longest without a place in a block. */
  readonly senders = new Set<string>();
  private readonly byHash = new Map<string, Waiting>();
  /** For each account, its waiting nonces, and one below which none is free. */
  private readonly accounts = new Map<string, { nonces: Set<number | undefined>; next: number }>();
  private bytes = 0;
  private arriving = { count: 0, bytes: 0 };

  constructor(
    private readonly machine: BlockMachine,
    private readonly broadcast: (raw: Uint8Array) => void,
    private readonly pulse?: Pulse,
  ) {
    machine.listeners.add((block) => this.sweep(block));
  }

  get size(): number {
    return this.byHash.size;
  }

  healthProblem(): string | undefined {
    return this.pulse?.problem();
  }

  /** Whether it has waited for longer than gossip could take to fill a gap before it, or has been dropped here. */
  isOverdue(hash: string): boolean {
    return Date.now() - (this.byHash.get(hash)?.sentAt ?? 0) >= RESEND.afterMilliseconds;
  }

  isPending(hash: string): boolean {
    return this.byHash.has(hash);
  }

  nextNonce(account: string): number {
    const [stored, waiting] = [this.machine.nextNonce(account), this.accounts.get(account)];
    if (!waiting) return stored;
    waiting.next = Math.max(waiting.next, stored);
    while (waiting.nonces.has(waiting.next)) waiting.next++;
    return waiting.next;
  }

  *pending(): Generator<SignedTransaction> {
    for (const { signed } of this.byHash.values()) yield signed;
  }

  /** From a client, whose transaction must be the account's next. */
  async submit(raw: Uint8Array): Promise<string> {
    return this.withRoomFor(raw, sha256Hex(raw), async (signed) => {
      const isEarly = (): boolean => (signed.nonce ?? 0) > this.nextNonce(signed.account);
      for (let tries = 0; tries < TURN.tries && isEarly(); tries++) await sleep(TURN.milliseconds);
      if (this.isPending(signed.hash)) throw duplicate();
      const problem = nonceProblem(signed, this.nextNonce(signed.account));
      if (problem) throw problem;
      this.add(signed);
      this.broadcast(signed.raw);
      return signed.hash;
    });
  }

  /** From CometBFT, whose gossip keeps no order. */
  async check(raw: Uint8Array): Promise<void> {
    const hash = sha256Hex(raw);
    if (!this.isPending(hash)) await this.withRoomFor(raw, hash, (signed) => this.add(signed));
  }

  /** Spares a second reading. Bytes that are no transaction are given back. */
  read(raw: Uint8Array): SignedTransaction | Uint8Array {
    const hash = sha256Hex(raw);
    try {
      return this.byHash.get(hash)?.signed ?? this.machine.read(raw, hash);
    } catch (error) {
      if (error instanceof StatusError) return raw;
      throw error;
    }
  }

  /** Only what could run: a transaction behind a gap in the nonces gains nothing by it. */
  resend(now = Date.now()): void {
    let count = 0;
    for (const waiting of this.byHash.values()) {
      const { account, nonce = 0, raw } = waiting.signed;
      if (now - waiting.sentAt < RESEND.afterMilliseconds || nonce > this.nextNonce(account)) continue;
      waiting.sentAt = now;
      this.broadcast(raw);
      if (++count === RESEND.most) return;
    }
  }

  private async withRoomFor<Value>(
    raw: Uint8Array,
    hash: string,
    then: (signed: SignedTransaction) => Value | Promise<Value>,
  ): Promise<Value> {
    const { arriving, machine } = this;
    this.requireRoom(raw, 1 + RESERVE);
    const signed = machine.read(raw, hash);
    if (this.accounts.has(signed.account) || signed.nonce !== machine.nextNonce(signed.account))
      this.requireRoom(raw, 1);
    arriving.count++;
    arriving.bytes += raw.length;
    try {
      await machine.check(signed, machine.head.time);
      return await then(signed);
    } finally {
      arriving.count--;
      arriving.bytes -= raw.length;
    }
  }

  private requireRoom({ length }: Uint8Array, share: number): void {
    const [count, bytes] = [this.size + this.arriving.count, this.bytes + this.arriving.bytes + length];
    if (count < share * LIMITS.pendingTransactions && bytes <= share * LIMITS.pendingBytes) return;
    throw new StatusError("RESOURCE_EXHAUSTED", "too many transactions are waiting for a block. Send it again later");
  }

  private add(signed: SignedTransaction): void {
    if (this.isPending(signed.hash)) return;
    const waiting = { signed, sentAt: Date.now() };
    this.byHash.set(signed.hash, waiting);
    this.bytes += signed.raw.length;
    this.noteNonce(signed);
    this.senders.add(signed.account);
    if (signed.nonce === this.machine.nextNonce(signed.account)) this.pulse?.noteWork();
  }

  private noteNonce({ account, nonce }: SignedTransaction): void {
    const waiting = this.accounts.get(account) ?? { nonces: new Set(), next: 0 };
    waiting.nonces.add(nonce);
    this.accounts.set(account, waiting);
  }

  private sweep({ header, entries }: ExecutedBlock): void {
    const decided = this.decidedBy(entries);
    this.accounts.clear();
    for (const waiting of this.byHash.values()) {
      const { signed } = waiting;
      if (decided.has(signed.hash) || isSpent(this.machine, signed, header.time)) this.remove(waiting);
      else this.noteNonce(signed);
    }
    if (this.size > CROWDED * LIMITS.pendingTransactions || this.bytes > CROWDED * LIMITS.pendingBytes) {
      this.dropStranded();
    }
    this.requeue(entries);
    this.pulse?.noteBlock(
      [...this.accounts].some(([account, { nonces }]) => nonces.has(this.machine.nextNonce(account))),
    );
  }

  /** Senders that got into the block go to the back. CometBFT has dropped what the block had no energy left for. */
  private requeue(entries: readonly BlockEntry[]): void {
    const { senders, accounts } = this;
    for (const { signed, refusal } of entries) {
      if (!refusal) senders.delete(signed.account);
      else if (refusal === BLOCK_IS_FULL && signed && this.isPending(signed.hash)) this.broadcast(signed.raw);
    }
    for (const account of senders) if (!accounts.has(account)) senders.delete(account);
    for (const account of accounts.keys()) senders.add(account);
  }

  /** All that had their turn in the block. One that a proposer put in before its turn has yet to have it. */
  private decidedBy(entries: readonly BlockEntry[]): Set<string> {
    const decided = new Set<string>();
    const turns = new Map<string, number>();
    for (const { signed, refusal } of entries.toReversed()) {
      if (!signed || refusal === BLOCK_IS_FULL) continue;
      const { account, nonce = 0, hash } = signed;
      if (!refusal) turns.set(account, nonce);
      if (nonce <= (turns.get(account) ?? this.machine.nextNonce(account))) decided.add(hash);
    }
    return decided;
  }

  /** They could hold their room until they expire, which may be never. */
  private dropStranded(): void {
    for (const waiting of this.byHash.values()) {
      const { account, nonce = 0 } = waiting.signed;
      if (nonce <= this.nextNonce(account)) continue;
      this.remove(waiting);
      this.accounts.get(account)?.nonces.delete(nonce);
    }
  }

  private remove({ signed }: Waiting): void {
    this.byHash.delete(signed.hash);
    this.bytes -= signed.raw.length;
  }
}

/** Whether it can never run. */
export function isSpent(
  machine: BlockMachine,
  { account, nonce = 0, expiry }: SignedTransaction,
  time: number,
): boolean {
  return expiry < time || nonce < machine.nextNonce(account);
}
