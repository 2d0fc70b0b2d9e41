import type { Executed, Result, Transaction } from "../../chain/index.ts";
import type { SignatureCheck } from "./ed25519/index.ts";

/** A transaction as a client sent it, with what it says. Its signatures have yet to be checked. */
export interface SignedTransaction {
  readonly raw: Uint8Array;
  /** SHA-256 of `raw`, in hex. */
  readonly hash: string;
  /** The most that it may use. */
  readonly energy: number;
  /** The last block time at which it may run, in milliseconds. */
  readonly expiry: number;
  /** The account whose nonce it takes, by its own address. */
  readonly account: string;
  /** Counts from 1. Absent on a chain that has none. */
  readonly nonce: number | undefined;
  /** What the payer must have beforehand. */
  readonly deposit: bigint;
  /** What the payer has and cannot spend. */
  readonly reserved?: bigint;
  /** Whether it may change the keys that later transactions must be signed with. */
  readonly changesKeys?: boolean;
  readonly signatures: readonly SignatureCheck[];
  readonly transaction: Transaction;
}

/** What is kept of a transaction that got into a block. */
export interface Outcome {
  /** What clients ask for it by. */
  readonly id: string;
  /** In the form in which the chain's service gives it out. */
  readonly bytes: Uint8Array;
}

/** What a block machine needs to know of a chain. All of it must follow from its arguments and the chain's state. */
export interface TransactionRules<Signed extends SignedTransaction = SignedTransaction> {
  /** The most energy of a transaction, and of a block. */
  readonly blockEnergy: number;
  /**
   * It may read accounts and their keys. Of what it gives, only `reserved` and the keys may change with a transaction.
   * @throws StatusError
   */
  read(raw: Uint8Array, hash: string): Signed;
  /** Whether the keys that it was read with still stand. If not, it is read and checked again. */
  isCurrent?(signed: Signed): boolean;
  /** Gives the form in which a block lists a transaction that nobody signed. Each `serial` gives another hash. */
  unsigned?(executed: Executed, serial: number): Signed | undefined;
  /** Undefined if the chain would not have taken it into a block. `index` is its place there. */
  outcomeOf(signed: Signed, result: Result, index: number): Outcome | undefined;
  /** What it does, in a few words, for the log. */
  describe(signed: Signed): string;
}
