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
  /** With that of the calls that it made. */
  readonly gas: number;
  /** For a trap, the indexes of the Wasm functions that were running, innermost first. */
  readonly stack?: readonly number[];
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
}

/** Builds the call tree of one transaction. A host calls it as `tracer?.add(...)`, which costs nothing when off. */
export class Tracer {
  readonly frames: TraceFrame[] = [];
  private readonly open: TraceFrame[] = [];

  enter(start: FrameStart): void {
    const frame: TraceFrame = { kind: "call", ...start, steps: [], end: undefined };
    (this.open.at(-1)?.steps ?? this.frames).push(frame);
    this.open.push(frame);
  }

  add(effect: TraceEffect): void {
    this.open.at(-1)?.steps.push(effect);
  }

  exit(end: FrameEnd): void {
    const frame = this.open.pop();
    if (frame) frame.end = end;
  }
}
