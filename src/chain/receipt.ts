import { toHex } from "../common/bytes.ts";
import type { Json } from "../common/json.ts";
import { callTreeOf, type TraceCall } from "./call-tree.ts";
import type { TraceFrame } from "./trace.ts";
import type { Outcome, PayloadDecoder, PayloadKind, Result } from "./transaction.ts";

export interface ContractEvent {
  readonly address: string;
  readonly hex: string;
  /** Where a schema or ABI describes the event. */
  readonly value?: Json;
}

/** What came of one transaction. Bytes are decoded only when their JSON form is read. */
export class Receipt {
  readonly outcome: Outcome;
  /** The contract's code for a rejection, or the chain's for a failure. */
  readonly code: number | undefined;
  /** For anything but success, the cause in words. */
  readonly message: string | undefined;
  /** The hash of the module that was deployed. */
  readonly module: string | undefined;
  /** The address of the instance that was made. */
  readonly address: string | undefined;
  /** Used by Wasm execution and host calls, over all nested calls. */
  readonly gas: number | undefined;
  /** The energy of the whole transaction, on a chain that bills in energy (NRG). */
  readonly energy: number | undefined;
  /** In the chain's smallest unit. */
  readonly fee: bigint;
  /** Of the instance's state after the transaction. */
  readonly stateHash: string | undefined;
  readonly #result: Result;
  readonly #decode: PayloadDecoder;

  /** @internal */
  constructor(result: Result, decode: PayloadDecoder) {
    this.outcome = result.outcome;
    this.code = result.code;
    this.message = result.message;
    this.module = result.module;
    this.address = result.address;
    this.gas = result.gas;
    this.energy = result.energy;
    this.fee = result.fee ?? 0n;
    this.stateHash = result.stateHash;
    this.#result = result;
    this.#decode = decode;
  }

  get returnBytes(): Uint8Array | undefined {
    return this.#result.returnBytes;
  }

  get returnHex(): string | undefined {
    return this.returnBytes && toHex(this.returnBytes);
  }

  /** The returned bytes as JSON, where a schema or ABI describes them. After a rejection it is the contract's error. */
  get return(): Json | undefined {
    const kind: PayloadKind = this.outcome === "success" ? "return" : "error";
    return this.returnBytes && this.#decode(kind, this.returnBytes, this.#result.origin);
  }

  /** In order; empty unless the transaction succeeded. */
  get events(): ContractEvent[] {
    return (this.#result.events ?? []).map(({ address, bytes, origin }) => {
      const value = this.#decode("event", bytes, origin);
      return { address, hex: toHex(bytes), ...(value !== undefined && { value }) };
    });
  }

  /** What the author of a deployed module should know before paying for it on the chain. */
  get warnings(): readonly string[] {
    return this.#result.warnings ?? [];
  }

  /** The call tree, with the calls that were rolled back. It is there if the chain has `trace`, and a contract ran. */
  get trace(): TraceCall | undefined {
    return callTreeOf(this.#result, this.#decode);
  }

  /** @internal */
  get result(): Result {
    return this.#result;
  }

  /** @internal */
  get frames(): readonly TraceFrame[] | undefined {
    return this.#result.trace;
  }
}
