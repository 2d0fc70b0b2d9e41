import { toHex } from "../common/bytes.ts";
import type { Json } from "../common/json.ts";
import { describeStack, type StackFrame } from "../symbols/index.ts";
import type { Host } from "./host.ts";
import type { FrameEnd, TraceNames, TraceEffect, TraceFrame } from "./trace.ts";
import type { Origin, Outcome, PayloadDecoder, PayloadKind, Result, Transaction } from "./transaction.ts";
import type { World } from "./world.ts";

/** Bytes, with their JSON form where a schema or ABI describes them. */
export interface TraceData {
  readonly hex: string;
  readonly value?: Json;
}

/** An account or an instance, with the name that it was given. */
export interface TraceParty {
  readonly address: string;
  readonly name?: string;
}

/** One run of one contract. */
export interface TraceCall extends TraceParty {
  readonly kind: "call";
  /** It is absent for `init`. */
  readonly entry?: string;
  readonly sender: TraceParty;
  readonly amount: bigint;
  readonly parameter: TraceData;
  /** These are the things that the contract did, in order. */
  readonly steps: readonly TraceStep[];
  readonly outcome: Outcome;
  readonly code?: number;
  readonly message?: string;
  /** After a rejection it is the contract's error. */
  readonly reply?: TraceData;
  /** The gas includes that of the calls that it made. */
  readonly gas: number;
  /** This tells whether all that it did was undone, by its own failure or by a later one. */
  readonly rolledBack: boolean;
  /** After a trap, this lists the Wasm functions that were running, innermost first. */
  readonly stack?: readonly StackFrame[];
}

/** A step is one thing that a contract did during a call, such as logging an event or calling another. */
export type TraceStep =
  | TraceCall
  | ({ readonly kind: "event" } & TraceData)
  /** `valueHex` is absent when the key was deleted. */
  | { readonly kind: "write"; readonly keyHex: string; readonly valueHex?: string }
  | { readonly kind: "transfer"; readonly to: TraceParty; readonly amount: bigint; readonly asset?: string }
  /** A `print` is the contract's debugging output, and a `note` is the chain's word on anything else. */
  | { readonly kind: "print" | "note"; readonly text: string };

/** Looks the names up at once, since they may move or be undone before anyone reads the tree. */
export function traceNamesOf(
  frames: readonly TraceFrame[],
  transaction: Transaction,
  world: World,
  host: Host,
): TraceNames {
  const traceNames: TraceNames = {
    payer: transaction.payer ?? transaction.sender,
    byAddress: new Map(),
    stacks: new Map(),
  };
  const name = (address: string): unknown => traceNames.byAddress.set(address, world.names.nameOf(address));
  const visit = (step: TraceFrame | TraceEffect): void => {
    if (step.kind === "transfer") name(step.to);
    if (step.kind !== "call") return;
    [step.address, step.sender].forEach(name);
    // A module that came with a failed transaction has gone with it.
    if (step.end?.stack && world.repository.modules.get(step.origin.module)) {
      traceNames.stacks.set(step, describeStack(world.symbols, host.program(step.origin.module), step.end.stack));
    }
    step.steps.forEach(visit);
  };
  frames.forEach(visit);
  return traceNames;
}

/** Undefined if the transaction was not traced, or ran no contract. */
export function callTreeOf(result: Result, decode: PayloadDecoder): TraceCall | undefined {
  const frame = result.trace?.[0];
  return frame && new TreeReader(result, decode).call(frame, result.outcome !== "success");
}

class TreeReader {
  constructor(
    private readonly result: Result,
    private readonly decode: PayloadDecoder,
  ) {}

  call(frame: TraceFrame, isInUndone: boolean): TraceCall {
    const { origin } = frame;
    const end: FrameEnd = frame.end ?? { outcome: this.result.outcome, gas: 0 };
    const { outcome, code, message, returnBytes, gas } = end;
    const rolledBack = isInUndone || frame.isUndone || (outcome !== "success" && !end.keepsChanges);
    return {
      kind: "call",
      ...this.party(frame.address),
      entry: origin.entry,
      sender: this.party(frame.sender),
      amount: frame.amount,
      parameter: this.data("parameter", frame.parameter, origin),
      steps: frame.steps.map((step) =>
        step.kind === "call" ? this.call(step, rolledBack) : this.effect(step, origin),
      ),
      outcome,
      code,
      message,
      reply: returnBytes && this.data(outcome === "success" ? "return" : "error", returnBytes, origin),
      gas,
      rolledBack,
      stack: this.result.traceNames?.stacks.get(frame) ?? end.stack?.map((index) => ({ index })),
    };
  }

  private effect(effect: TraceEffect, { module, contract }: Origin): TraceStep {
    switch (effect.kind) {
      case "event":
        return { kind: "event", ...this.data("event", effect.bytes, { module, contract }) };
      case "write":
        return { kind: "write", keyHex: toHex(effect.key), valueHex: effect.value && toHex(effect.value) };
      case "transfer":
        return { ...effect, to: this.party(effect.to) };
      default:
        return effect;
    }
  }

  private party(address: string): TraceParty {
    return { address, name: this.result.traceNames?.byAddress.get(address) };
  }

  private data(kind: PayloadKind, bytes: Uint8Array, origin: Origin): TraceData {
    return { hex: toHex(bytes), value: this.decode(kind, bytes, origin) };
  }
}
