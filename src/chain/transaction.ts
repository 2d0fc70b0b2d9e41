import type { Json } from "../common/json.ts";
import type { TraceNames, TraceFrame } from "./trace.ts";

/** Says how a transaction ended. The contract itself says `rejected`, and a `refused` one never ran. */
export type Outcome = "success" | "rejected" | "trapped" | "out-of-gas" | "refused";

/**
 * What a chain executes, with names resolved and arguments encoded. A host adds its own fields. It is plain data, so
 * that it can be sent to a thread or stored, and it can be executed any number of times.
 */
export interface Transaction {
  /** A `view` keeps nothing. `other` is any that runs no contract, such as a plain transfer. */
  readonly kind: "deploy" | "init" | "call" | "view" | "other";
  readonly sender: string;
  /** The instance that it is aimed at, if any. */
  readonly address?: string;
  /** Who pays the fee, if not the sender. */
  readonly payer?: string;
  /** A name for the module or instance that it makes. */
  readonly as?: string;
  /** A likely mistake in the request, which is added to the message if the contract fails. */
  readonly hint?: string;
}

/** Which part of which module's schema or ABI describes some bytes. */
export interface Origin {
  readonly module: string;
  readonly contract?: string;
  /** Absent for `init`, and for an event. */
  readonly entry?: string;
  /** Where it is given, the bytes are only this field of a record. */
  readonly field?: string;
}

export interface RawEvent {
  readonly address: string;
  readonly bytes: Uint8Array;
  readonly origin?: Origin;
}

/** What came of a transaction, as plain data with nothing decoded. */
export interface Result {
  outcome: Outcome;
  code?: number;
  /** For anything but success, this gives the cause in words. */
  message?: string;
  /** The module that was deployed. */
  module?: string;
  /** The instance that was made. */
  address?: string;
  returnBytes?: Uint8Array;
  origin?: Origin;
  /** Only on success. */
  events?: readonly RawEvent[];
  gas?: number;
  energy?: number;
  chargedGas?: number;
  /** The chain takes this from the payer, after it has undone a failure. */
  fee?: bigint;
  warnings?: readonly string[];
  /** The host's own account of what happened, for a node's services, which need more than a receipt. */
  details?: unknown;
  /** These are filled in by the chain. */
  stateHash?: string;
  decode?: PayloadDecoder;
  trace?: readonly TraceFrame[];
  traceNames?: TraceNames;
}

/** Bytes that a schema or ABI may give a JSON form. An `error` is what a rejection returned. */
export type PayloadKind = "parameter" | "return" | "error" | "event";

/** Gives undefined where nothing describes the bytes, or they do not fit the description. */
export type PayloadDecoder = (kind: PayloadKind, bytes: Uint8Array, origin: Origin | undefined) => Json | undefined;

export function refused(message: string, code?: number): Result {
  return { outcome: "refused", code, message };
}
