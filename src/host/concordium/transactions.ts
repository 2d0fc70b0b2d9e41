import type { Transaction } from "../../chain/index.ts";
import type { CredentialKeys } from "./account-keys.ts";
import { formatAccountAddress } from "./address.ts";
import { INIT_PREFIX } from "./names.ts";
import { totalOf, type Release } from "./reserves.ts";
import type { Rates } from "./settings.ts";

/**
 * `sender` is the address as it was written, which may be an alias. `payer` must be the address that the paying account
 * was made with, so it is needed for an alias as well as for a sponsor.
 */
interface Header extends Transaction {
  readonly energyLimit?: number;
  /** Of the sender and the sponsor together. The default is 1. */
  readonly signatures?: number;
  /** The default is 60, which is that of a transaction with no sponsor. */
  readonly headerBytes?: number;
  /** It runs out of energy past this, while its deposit still follows its limit. */
  readonly quota?: number;
}

interface Run extends Header {
  readonly amount: bigint;
  /** Without `init_`. */
  readonly contract: string;
  readonly parameter: Uint8Array;
  readonly gasLimit?: number;
}

export interface DeployTransaction extends Header {
  readonly kind: "deploy";
  /** In its envelope. */
  readonly code: Uint8Array;
  readonly name?: string;
  readonly abi?: Uint8Array;
  readonly source?: string;
  readonly debug?: boolean;
}

export interface InitTransaction extends Run {
  readonly kind: "init";
  readonly module: string;
}

/** The sender of a view may also be an instance, or `NO_SENDER`. */
export interface UpdateTransaction extends Run {
  readonly kind: "call" | "view";
  readonly address: string;
  readonly entry: string;
  /** The account that started it, where a test has chosen one apart from the sender. */
  readonly invoker?: string;
}

export interface TransferTransaction extends Header {
  readonly kind: "other";
  readonly type?: undefined;
  readonly to: string;
  readonly amount: bigint;
  readonly memo?: Uint8Array;
}

export interface ScheduleTransaction extends Header {
  readonly kind: "other";
  readonly type: "schedule";
  readonly to: string;
  readonly releases: readonly Release[];
  readonly memo?: Uint8Array;
  /** Its own hash, where a node has given it one. */
  readonly hash?: string;
}

export interface DataTransaction extends Header {
  readonly kind: "other";
  readonly type: "data";
  readonly data: Uint8Array;
}

/** It replaces the keys of one of the sender's credentials. */
export interface KeysTransaction extends Header {
  readonly kind: "other";
  readonly type: "keys";
  readonly credentialId: Uint8Array;
  /** The index of the credential that has that id, if any has. */
  readonly credential: number | undefined;
  readonly keys: CredentialKeys;
  /** The indexes of the credentials that have signed. */
  readonly signers: readonly number[];
}

/** A test's change of the exchange rates. No account sends it, and it is free. */
export interface RatesUpdate extends Transaction, Partial<Rates> {
  readonly kind: "other";
  readonly type: "rates";
}

export type AccountTransaction = TransferTransaction | ScheduleTransaction | DataTransaction | KeysTransaction;
export type ConcordiumTransaction = DeployTransaction | InitTransaction | UpdateTransaction | AccountTransaction;

export const NO_SENDER = "";
/** Who a contract takes `NO_SENDER` for. */
export const ZERO_ACCOUNT = formatAccountAddress(new Uint8Array(32));

const ENERGY_PER_SIGNATURE = 100;
const HEADER_BYTES = 60;

/** The size of the payload as the chain serialises it. */
export function payloadBytes(transaction: ConcordiumTransaction): number {
  switch (transaction.kind) {
    case "deploy":
      return 1 + transaction.code.length;
    case "init":
      return 45 + INIT_PREFIX.length + transaction.contract.length + transaction.parameter.length;
    case "other":
      return accountPayloadBytes(transaction);
    default:
      return 29 + transaction.contract.length + 1 + transaction.entry.length + transaction.parameter.length;
  }
}

function accountPayloadBytes(transaction: AccountTransaction): number {
  if (transaction.type === "data") return 3 + transaction.data.length;
  if (transaction.type === "keys") return 51 + 34 * transaction.keys.members.length;
  const memo = transaction.memo ? 2 + transaction.memo.length : 0;
  return memo + (transaction.type === "schedule" ? 34 + 16 * transaction.releases.length : 41);
}

/** The coins that it sends. */
export function amountOf(transaction: ConcordiumTransaction): bigint {
  if ("amount" in transaction) return transaction.amount;
  return "releases" in transaction ? totalOf(transaction.releases) : 0n;
}

export function headerEnergy(transaction: ConcordiumTransaction): number {
  const { signatures = 1, headerBytes = HEADER_BYTES } = transaction;
  return ENERGY_PER_SIGNATURE * signatures + headerBytes + payloadBytes(transaction);
}
