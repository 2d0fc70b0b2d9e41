import { describeTrap, programs, type Ending } from "../../engines/index.ts";
import type { Engine, Instance, Linker, Program, Task } from "../../machine/index.ts";
import type { FrameEnd, FrameStart, Tracer } from "../index.ts";

/**
 * Lends the work an instance that cannot be told from a new one, and takes it back however the work ends. Pass a plain
 * function that returns a task, since making a generator function for each call is slow.
 */
export function* onInstance<Context, Value>(
  engine: Engine,
  program: Program,
  linker: Linker<Context>,
  context: Context,
  work: (instance: Instance<Context>) => Task<Value>,
): Task<Value> {
  const instance = programs.acquire(program, linker, context, engine);
  try {
    return yield* work(instance);
  } finally {
    programs.release(instance);
  }
}

/** Does the work of one call, as a frame of the call tree. */
export function* traced(tracer: Tracer, start: FrameStart, work: () => Task<FrameEnd>): Task<FrameEnd> {
  tracer.enter(start);
  const end = yield* work();
  tracer.exit(end);
  return end;
}

/** How a call ended, without its gas. It is also the value of the `Exit` with which an import ends a call. */
export type Verdict = Omit<FrameEnd, "gas">;

/** Turns the ending of a run into that of its call. `returned` is the verdict if the function returned. */
export function endOf(
  ending: Ending<unknown>,
  program: Program,
  gasLimit: number,
  returned: Verdict = { outcome: "success" },
): FrameEnd {
  const gas = gasLimit - ending.gasLeft;
  if (ending.kind === "out-of-gas") return { outcome: "out-of-gas", message: "the call ran out of gas", gas };
  if (ending.kind === "trapped") {
    return { outcome: "trapped", message: describeTrap(ending.trap, program), stack: ending.trap.stack, gas };
  }
  const { outcome, code, message, returnBytes } = ending.kind === "exited" ? (ending.value as Verdict) : returned;
  return { outcome, code, message, returnBytes, gas };
}
