import type { StoredModule, Transaction } from "../../chain/index.ts";
import { decodeUtf8Leniently, fromByteString } from "../../common/bytes.ts";
import type { JsonObject } from "../../common/json.ts";
import { textOfId, transactionId } from "./ids.ts";
import { valueToJson } from "./values.ts";

export interface Payment {
  /** In Base58; empty for the system token. */
  readonly asset: string;
  readonly amount: bigint;
}

/** A module that comes with a transaction. */
export interface Upload extends StoredModule {
  /** The SHA-256 that the sender says it has. */
  readonly claimedHash?: string;
}

export interface DeployTransaction extends Transaction {
  readonly kind: "deploy";
  readonly upload: Upload;
}

export interface UpdateTransaction extends Transaction {
  readonly kind: "other";
  readonly address: string;
  readonly upload: Upload;
}

export interface Invocation {
  readonly parameter: Uint8Array;
  readonly payments: readonly Payment[];
  /** What each call gets afresh. */
  readonly fuelLimit: number;
  /** A cap on the sum. */
  readonly gasLimit: number | undefined;
  /** Why the node would not take the transaction as it was written, if it would not. */
  readonly problem?: string;
  /** A signed transaction has an id of its own. That of any other follows from its sequence number. */
  readonly id?: Uint8Array;
}

export interface InitTransaction extends Transaction {
  readonly kind: "init";
  /** The hash of a deployed module, or the module itself. */
  readonly module: string | Upload;
  readonly invocation: Invocation;
}

export interface CallTransaction extends Transaction {
  readonly kind: "call" | "view";
  readonly address: string;
  readonly entry: string;
  /** The version that the sender expects the contract to have, counted from 1. */
  readonly version: number | undefined;
  readonly invocation: Invocation;
}

export type WavesTransaction = DeployTransaction | UpdateTransaction | InitTransaction | CallTransaction;

export interface Write {
  readonly contract: string;
  /** One character for each byte. */
  readonly key: string;
  readonly value: Uint8Array;
}

/** What a contract did with assets. A lease's `id` is its own, and that of any other is the asset's. */
export interface Operation {
  readonly kind: "transfer" | "payment" | "issue" | "reissue" | "burn" | "lease" | "cancel-lease";
  readonly contract: string;
  readonly id: string;
  readonly amount: bigint;
  readonly recipient?: string;
  /** The size of a new asset's name and description. */
  readonly textBytes?: number;
}

/** `Result.details` of every transaction but a `deploy`. A failure has no writes and no operations. */
export interface Details {
  /** The transaction's id, or else the sequence number that it follows from. Hashing waits until it is asked for. */
  readonly id: string | number;
  readonly writes: readonly Write[];
  readonly operations: readonly Operation[];
}

export function idOf({ id }: Details): string {
  return typeof id === "string" ? id : textOfId(transactionId(id));
}

/** The keys of one contract that a transaction changed, each with its last value, as `{ key, type, value }`. */
export function changedEntries({ writes }: Details, contract: string): JsonObject[] {
  const latest = new Map(writes.filter((write) => write.contract === contract).map(({ key, value }) => [key, value]));
  return Array.from(latest, ([key, value]) => entryToJson(key, value));
}

export function entryToJson(key: string, value: Uint8Array): { key: string } & ReturnType<typeof valueToJson> {
  return { key: decodeUtf8Leniently(fromByteString(key)), ...valueToJson(value) };
}
