// What the author of a chain supplies and is given. All of it is public, so none of it names an internal type.
import type { Outcome, Shape } from "../chain/index.ts";
import type { Json } from "../common/json.ts";
import type { Limits } from "../decode/index.ts";
import type { Schedule } from "../meter/index.ts";
import type { ImportFunction, Imports, KeyValueStorage, WasmFeatures } from "../runtime/index.ts";

/** Describes a chain to `defineChain`. Its functions must give the same results whenever they get the same input. */
export interface ChainSpec<ChainOptions = OptionSpecs, CallOptions = OptionSpecs> {
  /** The name is lower-case letters, digits and hyphens. A store knows its chain by it. */
  readonly name: string;
  /** Pass `import.meta.url` if the definition is that module's default export. Worker threads import it. */
  readonly moduleUrl?: string;
  /** All features of Wasm 2.0 but SIMD are on unless they are turned off here. */
  readonly features?: Partial<WasmFeatures>;
  /** Each field that is given replaces that of `DEFAULT_LIMITS`. */
  readonly limits?: Partial<Limits>;
  /** Each field that is given replaces that of `STANDARD_SCHEDULE`. */
  readonly schedule?: Partial<Schedule>;
  /** A transaction that gives no `gasLimit` has this one. The default is 1,000,000,000. */
  readonly gasLimit?: number;
  /** Contracts may import these functions, which are listed by module and then by name. */
  readonly imports: Imports<ImportFunction<ContractContext>>;
  readonly addresses: Addresses;
  /** Without an ABI, parameters, results and events are only bytes. */
  readonly abi?: Abi;
  /** The `chain` options go to `createChain` or a scenario, and the `call` options to each `init`, `call` and `view`. */
  readonly options?: { readonly chain?: ChainOptions; readonly call?: CallOptions };
  /**
   * Returns what the sender pays for a transaction that has run, whether it succeeded or not. The sender must have the
   * fee for the whole gas limit, and never pays more than that. `bytes` is the size of the module or the parameter.
   */
  fee?(usage: { kind: "deploy" | "init" | "call"; gas: number; bytes: number; options: OptionValues }): bigint;
}

/** Says how a chain writes its addresses. */
export interface Addresses {
  /** Returns the address of an account that is given a name and no address. */
  ofAccount(name: string): string;
  /** Returns the address of a new instance. `sequence` counts the earlier `init` and `call` transactions. */
  ofInstance(creation: { module: string; sender: string; sequence: number }): string;
  /** Returns the address as the chain writes it, or undefined if the text is no address of that kind. */
  parse(text: string, kind: "account" | "instance"): string | undefined;
}

/** Maps the bytes that contracts take and give to JSON. */
export interface Abi {
  /** Returns the shapes of a module's values, from which `tollway fuzz` and `tollway types` work. */
  describe?(module: ModuleInfo): ModuleShapes;
  /** Encodes `args`, or a mock's reply. It throws an InputError for a value that does not fit. */
  encode(value: unknown, payload: Payload): Uint8Array;
  /** Returns undefined for bytes that have no JSON form. */
  decode(bytes: Uint8Array, payload: Payload): Json | undefined;
}

/** Describes a deployed module. */
export interface ModuleInfo {
  /** These are the exported functions that can be called, which `init` is not. */
  readonly entrypoints: readonly string[];
  /** This is the `abi` file that was deployed with the module. */
  readonly abi: Uint8Array | undefined;
  /** Returns the contents of the first custom section of this name. */
  customSection(name: string): Uint8Array | undefined;
}

export interface ModuleShapes {
  readonly initParameter?: Shape;
  readonly entrypoints: readonly { readonly name: string; readonly parameter?: Shape; readonly returns?: Shape }[];
  readonly event?: Shape;
}

/** Says what some bytes are. */
export interface Payload {
  /** An `error` is what a contract returned before it rejected. */
  readonly kind: "parameter" | "return" | "error" | "event";
  /** It is undefined for `init` and for an event. */
  readonly entry: string | undefined;
  readonly module: ModuleInfo;
  /** Returns the address of the account or instance that has this name. */
  addressOf(name: string): string | undefined;
}

/** Declares options by name. A `whole` is given as a number, a bigint or decimal digits, and read as a bigint. */
export type OptionSpecs = Readonly<
  Record<string, { readonly type: "whole" | "text" | "boolean" | "json"; readonly about: string }>
>;

/** Holds those of the chain's and the transaction's own options that were given. */
export type OptionValues = Readonly<Record<string, Json | undefined>>;

/** An import finds this in `caller.context`. It can be used only while its contract is the one that runs. */
export interface ContractContext {
  /** This is the address of the running instance. */
  readonly address: string;
  /** This is the address of the account or instance that called it. */
  readonly sender: string;
  /** These coins came with the call, and are in the instance's balance already. */
  readonly amount: bigint;
  readonly parameter: Uint8Array;
  /** The time is in milliseconds since 1970. */
  readonly block: { readonly height: number; readonly time: number };
  readonly options: OptionValues;
  /** This is the instance's own state. `caller.storage(name)` is shared by the whole chain. */
  readonly state: KeyValueStorage;
  /** Adds an event to the receipt, unless the call is undone. */
  emit(bytes: Uint8Array): void;
  /** Adds a line to the trace. */
  print(text: string): void;
  /** Sets what the call returns, or its error if it goes on to reject. */
  setReturn(bytes: Uint8Array): void;
  /** Ends the call as `rejected`, and undoes it. It throws, so an import must let its exception through. */
  reject(code: number, message?: string): never;
  balanceOf(address: string): bigint;
  /** Sends the instance's coins. It returns false if `to` is no address, or the amount is negative or not there. */
  transfer(to: string, amount: bigint): boolean;
  /** Runs another contract on this call's gas. What a failed callee did is undone, and this call carries on. */
  call(address: string, entry: string, input?: { parameter?: Uint8Array; amount?: bigint }): CallResult;
}

/** Says how a nested call ended. It is never out of gas, since that ends the caller too. */
export interface CallResult {
  readonly outcome: Outcome;
  readonly code: number | undefined;
  readonly message: string | undefined;
  readonly returnBytes: Uint8Array;
}
