import { toHex } from "../common/bytes.ts";
import { withDecimalStrings, type Json, type JsonObject } from "../common/json.ts";
import { callTreeOf, type TraceCall } from "./call-tree.ts";
import type { Chain } from "./chain.ts";
import type { TraceFrame } from "./trace.ts";
import type { Outcome, PayloadDecoder, Result } from "./transaction.ts";

/** Something that a contract logged. */
export interface ContractEvent<Value = Json> {
  /** This is the address of the instance that logged it. */
  readonly address: string;
  readonly hex: string;
  /** It is there where a schema or ABI describes the event. */
  readonly value?: Value;
}

const NONE: readonly never[] = Object.freeze([]);

/**
 * What came of one transaction. It behaves as plain data in comparisons, snapshots, spreading, logs and
 * `JSON.stringify`, and stays the same whatever the chain does later. Only `trace` is left out of those.
 * @example
 * const { outcome, events } = chain.call("token", "mint", { args });
 */
export class Receipt<Returned = Json | undefined, Event = Json> {
  readonly outcome: Outcome;
  /** This is the contract's code for a rejection, or the chain's code for a failure. */
  readonly code: number | undefined;
  /** For anything but success, this gives the cause in words. */
  readonly message: string | undefined;
  /** After a `deploy`, this is the hash of the module. */
  readonly module: string | undefined;
  /** After an `init`, this is the address of the new instance. */
  readonly address: string | undefined;
  /** Wasm execution and host calls used this much gas, over all nested calls. */
  readonly gas: number | undefined;
  /** On a chain that bills in energy (NRG), the whole transaction used this much. */
  readonly energy: number | undefined;
  /** On a chain that bills for more gas than execution uses, the fee is this much times the gas price. */
  readonly chargedGas: number | undefined;
  /** The payer was charged this much, in the chain's smallest unit. */
  readonly fee: bigint;
  /** This is the hash of the instance's state after the transaction. */
  readonly stateHash: string | undefined;
  /** The author of a deployed module should know these things before paying for it on the chain. */
  readonly warnings: readonly string[];
  readonly returnBytes: Uint8Array | undefined;
  readonly returnHex: string | undefined;
  /** These are the returned bytes as JSON, where a schema or ABI describes them. After a rejection it is the error. */
  declare readonly return: Returned;
  /** The events are in order. There are none unless the transaction succeeded. */
  declare readonly events: ContractEvent<Event>[];
  readonly #result: Result;
  readonly #chain: Chain;
  readonly #decode: PayloadDecoder;
  #return: Json | undefined;
  #events: ContractEvent[] | undefined;

  // Comparisons and spreading see only an object's own properties, so these getters cannot be on the prototype.
  static readonly #RETURN: PropertyDescriptor = {
    enumerable: true,
    get(this: Receipt) {
      return (this.#return ??= this.#decodeReturn());
    },
  };

  static readonly #EVENTS: PropertyDescriptor = {
    enumerable: true,
    get(this: Receipt) {
      return (this.#events ??= this.#decodeEvents());
    },
  };

  /** @internal */
  constructor(result: Result, chain: Chain) {
    const { returnBytes, events } = result;
    this.#result = result;
    this.#chain = chain;
    this.#decode = result.decode ?? chain.decoders.of(result);
    this.outcome = result.outcome;
    this.code = result.code;
    this.message = result.message;
    this.module = result.module;
    this.address = result.address;
    this.gas = result.gas;
    this.energy = result.energy;
    this.chargedGas = result.chargedGas;
    this.fee = result.fee ?? 0n;
    this.stateHash = result.stateHash;
    this.warnings = result.warnings ?? NONE;
    this.returnBytes = returnBytes;
    this.returnHex = returnBytes && (returnBytes.length === 0 ? "" : toHex(returnBytes));
    if (returnBytes) Object.defineProperty(this, "return", Receipt.#RETURN);
    else this.return = undefined as Returned;
    if (events?.length) Object.defineProperty(this, "events", Receipt.#EVENTS);
    else this.events = [];
  }

  /** The call tree includes the calls that were rolled back. It is there if the chain has `trace`, and a contract ran. */
  get trace(): TraceCall | undefined {
    return callTreeOf(this.#result, this.#decode);
  }

  /** Gives the fields that have a value, with each bigint as a decimal string, and the returned bytes only in hex. */
  toJSON(): JsonObject {
    return withDecimalStrings({ ...this, returnBytes: undefined }) as JsonObject;
  }

  /** @internal Node would show `[Getter]` for what has yet to be decoded. */
  [Symbol.for("nodejs.util.inspect.custom")](): object {
    return Object.fromEntries(Object.entries(this).filter(([, value]) => value !== undefined));
  }

  /** @internal */
  get result(): Result {
    return this.#result;
  }

  /** @internal Matchers look names and schemas up in it. */
  get chain(): Chain {
    return this.#chain;
  }

  /** @internal */
  get frames(): readonly TraceFrame[] | undefined {
    return this.#result.trace;
  }

  #decodeReturn(): Json | undefined {
    const { outcome, returnBytes, origin } = this.#result;
    return returnBytes && this.#decode(outcome === "success" ? "return" : "error", returnBytes, origin);
  }

  #decodeEvents(): ContractEvent[] {
    return (this.#result.events ?? []).map(({ address, bytes, origin }) => {
      const value = this.#decode("event", bytes, origin);
      return { address, hex: toHex(bytes), ...(value !== undefined && { value }) };
    });
  }
}
