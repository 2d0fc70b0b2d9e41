import { setTimeout as sleep } from "node:timers/promises";
import { sha256Hex } from "../../common/hash.ts";
import {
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

interface Waiting {
  readonly signed: SignedTransaction;
  sentAt: number;
}

const RESEND = { afterMilliseconds: 5000, most: 2000 };
/** How long a transaction waits for the one before it, which may have gone to another replica. */
const TURN = { tries: 40, milliseconds: 50 };
/** Past this share of its limits, the mempool drops transactions that are behind a gap in their nonces. */
const CROWDED = 0.5;

/** All that this replica has checked and not yet seen in a block. CometBFT may drop any of it, so it is sent again. */
export class Mempool implements Submitter {
  private readonly byHash = new Map<string, Waiting>();
  /** For each account, its waiting nonces, and one below which none is free. */
  private readonly accounts = new Map<string, { nonces: Set<number | undefined>; next: number }>();
  private bytes = 0;
  private arriving = { count: 0, bytes: 0 };

  constructor(
    private readonly machine: BlockMachine,
    private readonly broadcast: (raw: Uint8Array) => void,
  ) {
    machine.listeners.add((block) => this.sweep(block));
  }

  get size(): number {
    return this.byHash.size;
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
    const isFull = this.size + arriving.count >= LIMITS.pendingTransactions;
    if (isFull || this.bytes + arriving.bytes + raw.length > LIMITS.pendingBytes) {
      throw new StatusError("RESOURCE_EXHAUSTED", "too many transactions are waiting for a block. Send it again later");
    }
    const signed = machine.read(raw, hash);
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

  private add(signed: SignedTransaction): void {
    if (this.isPending(signed.hash)) return;
    const waiting = { signed, sentAt: Date.now() };
    this.byHash.set(signed.hash, waiting);
    this.bytes += signed.raw.length;
    this.noteNonce(signed);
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
  }

  /** All that had their turn in the block. One that a proposer put in before its turn has yet to have it. */
  private decidedBy(entries: readonly BlockEntry[]): Set<string> {
    const decided = new Set<string>();
    const turns = new Map<string, number>();
    for (const { signed, refusal } of entries.toReversed()) {
      if (!signed) continue;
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
