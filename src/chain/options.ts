import type { StateAdapter } from "../state/index.ts";
import type { EngineName } from "../engines/index.ts";
import type { Whole } from "../common/options.ts";

/**
 * An account or an instance: its name, its address as text, or its address as an object, such as a decoded
 * `{ index, subindex }` or a value of the chain's SDK.
 */
export type AddressLike =
  string | { readonly index: Whole; readonly subindex?: Whole } | { readonly address: string | undefined };

/** Describes an account that `createChain` or `chain.createAccount` makes. A chain may take further fields. */
export interface AccountOptions {
  /** The account starts with this many of the chain's smallest unit. The default is 0. */
  readonly balance?: Whole;
  /** The default follows from the account's name. */
  readonly address?: string;
}

export interface ChainOptions<Account = AccountOptions> {
  /** The default is `auto`. All give the same receipts. */
  readonly engine?: EngineName;
  /** Block time at the start, in milliseconds since 1970. The default is 0. */
  readonly time?: Whole;
  /** The accounts by name, each with its options or just its balance. The first is the default sender. */
  readonly accounts?: Readonly<Record<string, Account | Whole>>;
  /** Where state is kept. The default is memory. */
  readonly adapter?: StateAdapter;
  /** Whether each receipt carries its call tree. The default is false, unless `tollway/vitest` has been imported. */
  readonly trace?: boolean;
}

/** These are the options of `chain.deploy`. */
export interface DeployOptions {
  /** The sender is an account's name or address. The default is the first account. */
  readonly sender?: AddressLike;
  /** Later steps can refer to the module by this name. */
  readonly as?: string;
  /** These are the contents of a schema or ABI file, for a module that does not carry its own. */
  readonly abi?: Uint8Array | string;
  /** This source text is kept with the module. */
  readonly source?: string;
  /**
   * This is an unstripped build of the same code. It gives call trees and reports the names of functions, and with
   * DWARF their lines. It changes no result, and is not stored.
   */
  readonly symbols?: Uint8Array;
}

/** These are the options of `chain.call` and `chain.view`. Give the parameter in at most one of its three forms. */
export interface CallOptions {
  /** The sender is an account's name or address, or for a call also an instance's. The default is the first account. */
  readonly sender?: AddressLike;
  /** These coins are sent along, in the chain's smallest unit. */
  readonly amount?: Whole;
  /** This gives the parameter as JSON, which the contract's schema or the chain's ABI encodes. */
  readonly args?: unknown;
  /** This gives the parameter as raw bytes, in hex. */
  readonly argsHex?: string;
  /** This gives the parameter as raw bytes. */
  readonly argsBytes?: Uint8Array;
  /** Wasm execution and host calls may use at most this much gas. */
  readonly gasLimit?: Whole;
}

/** These are the options of `chain.init`. */
export interface InitOptions extends CallOptions {
  /** This names one of the module's contracts. It may be left out when there is only one. */
  readonly contract?: string;
  /** Later steps can refer to the instance by this name. */
  readonly as?: string;
}

/** These are the options of `chain.sign`. */
export interface SignOptions {
  /** These keys sign, each given by the index of its credential and its own. The default is all of the account's. */
  readonly keys?: readonly (readonly [credential: number, key: number])[];
  /** Signs the bytes themselves. Without it, they are first hashed with the signer's address, as a wallet does. */
  readonly raw?: boolean;
}

/** Lists signatures in hex by credential and then by key, in the form that a contract's `args` take. */
export type AccountSignatures = [credential: number, [key: number, { Ed25519: [string] }][]][];

/** The options that one chain has beyond the common ones. */
export interface OwnOptions {
  readonly chain: object;
  readonly account: object;
  readonly deploy: object;
  readonly init: object;
  readonly call: object;
}

/** Describes one such option, for scenario files and the command line. */
export interface OptionField {
  /** A `file` is a path in a scenario, and bytes to the host. The host checks a `json` value itself. */
  readonly type: "whole" | "text" | "boolean" | "json" | "file";
  readonly about: string;
}

export type OptionFields = Readonly<Record<keyof OwnOptions, Readonly<Record<string, OptionField>>>>;

/** The names of the options that every chain has. */
export const COMMON_OPTIONS = {
  chain: ["chain", "engine", "time", "accounts", "adapter", "trace"],
  account: ["balance", "address"],
  deploy: ["sender", "as", "abi", "source", "symbols"],
  init: ["sender", "amount", "args", "argsHex", "argsBytes", "gasLimit", "contract", "as"],
  call: ["sender", "amount", "args", "argsHex", "argsBytes", "gasLimit"],
} satisfies Record<keyof OwnOptions, string[]>;
