import type { Transaction } from "../../chain/index.ts";
import { formatAccountAddress } from "./address.ts";
import { INIT_PREFIX } from "./names.ts";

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
}

export interface TransferTransaction extends Header {
  readonly kind: "other";
  readonly to: string;
  readonly amount: bigint;
  readonly memo?: Uint8Array;
}

export type ConcordiumTransaction = DeployTransaction | InitTransaction | UpdateTransaction | TransferTransaction;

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
      return 41 + (transaction.memo ? 2 + transaction.memo.length : 0);
    default:
      return 29 + transaction.contract.length + 1 + transaction.entry.length + transaction.parameter.length;
  }
}

export function headerEnergy(transaction: ConcordiumTransaction): number {
  const { signatures = 1, headerBytes = HEADER_BYTES } = transaction;
  return ENERGY_PER_SIGNATURE * signatures + headerBytes + payloadBytes(transaction);
}
