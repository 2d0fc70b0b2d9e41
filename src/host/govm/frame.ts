import type { RawEvent, Result, Tracer, World } from "../../chain/index.ts";
import { trap, type Instance, type Task } from "../../machine/index.ts";
import type { Objects } from "./objects.ts";
import type { Output } from "./output.ts";

/** Holds each request and reply, and then the result. */
export const BUFFER_BYTES = 2048;

export interface Call {
  readonly address: string;
  readonly sender: string;
  readonly entry: string;
  /** The JSON of the arguments. */
  readonly parameter: Uint8Array;
  readonly guestGas: bigint;
}

export type CallResult = Result & { gas: number };

/** What the calls of one transaction share. */
export interface Execution {
  readonly world: World;
  readonly tracer: Tracer | undefined;
  readonly events: RawEvent[];
  /** The caller undoes what a failure has changed. */
  run(call: Call, module: string, depth: number, gasLimit: number): Task<CallResult>;
  priceOfLoading(module: string): number;
}

/** One call of one contract. */
export interface GovmFrame {
  readonly execution: Execution;
  readonly call: Call;
  readonly module: string;
  /** The transaction's own call has 1. */
  readonly depth: number;
  readonly objects: Objects;
}

/** The context of an instance. */
export interface Guest {
  /** Absent during start-up, which many calls share. */
  frame: GovmFrame | undefined;
  readonly output: Output;
  /** How often the clock has been read, and how many random bytes have been drawn. */
  ticks: number;
  draws: number;
}

export function frameOf({ context }: Instance<Guest>): GovmFrame {
  return context.frame ?? trap("a module cannot reach the chain while it starts up. Do that in an exported function");
}
