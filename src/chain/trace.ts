import type { StackFrame } from "../symbols/index.ts";
import type { Chain } from "./chain.ts";
import type { Origin, Outcome } from "./transaction.ts";

export interface FrameStart {
  /** The instance that runs. For `init` it is the address that the instance will have if it succeeds. */
  readonly address: string;
  readonly sender: string;
  readonly origin: Origin;
  readonly parameter: Uint8Array;
  readonly amount: bigint;
}

export interface FrameEnd {
  readonly outcome: Outcome;
  readonly code?: number;
  readonly message?: string;
  readonly returnBytes?: Uint8Array;
  /** The gas includes that of the calls that it made. */
  readonly gas: number;
  /** For a trap, the indexes of the Wasm functions that were running, innermost first. */
  readonly stack?: readonly number[];
  /** Set by a chain that does not undo what a failed callee did. */
  readonly keepsChanges?: boolean;
}

/** Something that a contract did, other than a call. */
export type TraceEffect =
  | { readonly kind: "event"; readonly bytes: Uint8Array }
  /** `value` is absent when the key was deleted. */
  | { readonly kind: "write"; readonly key: Uint8Array; readonly value?: Uint8Array }
  | { readonly kind: "transfer"; readonly to: string; readonly amount: bigint; readonly asset?: string }
  /** Debugging output of the contract. */
  | { readonly kind: "print"; readonly text: string }
  /** Anything else worth showing, in words: an upgrade, a lease, a call that found no callee. */
  | { readonly kind: "note"; readonly text: string };

/** One run of one contract. It stays in the trace even if it was rolled back. */
export interface TraceFrame extends FrameStart {
  readonly kind: "call";
  readonly steps: (TraceFrame | TraceEffect)[];
  end: FrameEnd | undefined;
  /** Whether its caller has undone it, though it succeeded. */
  isUndone: boolean;
}

/** What it takes to read one transaction's frames. */
export interface TraceNames {
  readonly payer: string;
  /** The names of accounts and instances. */
  readonly byAddress: Map<string, string | undefined>;
  /** The functions on each trap's stack. */
  readonly stacks: Map<TraceFrame, readonly StackFrame[]>;
}

/** A test runner sets these for all chains. */
export const TRACING: {
  /** This tells whether a chain is traced where its options do not say. */
  isDefault: boolean;
  /** This hears of each new chain. */
  onChain?: (chain: Chain) => void;
} = { isDefault: false };

/** Much that a trace shows costs next to no gas, so a trace keeps only so many bytes. That changes no result. */
const TRACE_BYTES = 64 * 1024 * 1024;
const STEP_BYTES = 256;
const FULL: TraceEffect = { kind: "note", text: "the trace has reached its limit of 64 MiB, and leaves out the rest" };

function sizeOf(effect: TraceEffect): number {
  if (effect.kind === "event") return effect.bytes.length;
  if (effect.kind === "write") return effect.key.length + (effect.value?.length ?? 0);
  return effect.kind === "transfer" ? 0 : effect.text.length;
}

/** Builds the call tree of one transaction. A host calls it as `tracer?.add(...)`, which costs nothing when off. */
export class Tracer {
  readonly frames: TraceFrame[] = [];
  private readonly open: TraceFrame[] = [];
  private room = TRACE_BYTES;

  /** A full trace takes no more steps. The calls that it has still get their endings. */
  get isFull(): boolean {
    return this.room < 0;
  }

  /** Counts one thing that is kept for the trace, and tells whether there is room for it. */
  reserve(bytes: number): boolean {
    if (this.isFull) return false;
    this.room -= STEP_BYTES + bytes;
    if (this.room < 0) this.open.at(-1)?.steps.push(FULL);
    return this.room >= 0;
  }

  enter(start: FrameStart): TraceFrame {
    const frame: TraceFrame = { kind: "call", ...start, steps: [], end: undefined, isUndone: false };
    const caller = this.open.at(-1);
    if (!caller) this.frames.push(frame);
    else if (this.reserve(STEP_BYTES + start.parameter.length)) caller.steps.push(frame);
    this.open.push(frame);
    return frame;
  }

  add(effect: TraceEffect): void {
    if (this.reserve(sizeOf(effect))) this.open.at(-1)?.steps.push(effect);
  }

  exit(end: FrameEnd): void {
    const frame = this.open.pop();
    if (frame) frame.end = end;
    this.reserve((end.returnBytes?.length ?? 0) + (end.message?.length ?? 0) + 8 * (end.stack?.length ?? 0));
  }

  /** How many steps the open frame has. */
  mark(): number {
    return this.open.at(-1)?.steps.length ?? 0;
  }

  /** Says that the open frame's calls since a mark have been rolled back. */
  undo(mark: number): void {
    for (const step of this.open.at(-1)?.steps.slice(mark) ?? []) if (step.kind === "call") step.isUndone = true;
  }

  /** Says that until the running import returns, the gas in the registers is not this contract's. A profiler needs to know. */
  pause(): void {}

  /** Says that the registers of the open frame hold steps, of which this many make a unit of gas. */
  countSteps(_perGas: number): void {}

  /** Says that the open frame has paid gas that its registers do not show. */
  charge(_gas: number): void {}
}
