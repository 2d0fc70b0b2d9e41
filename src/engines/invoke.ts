import { describeFunction } from "../decode/index.ts";
import { Exit, gas, Halt, OutOfGas, Trap } from "../machine/index.ts";
import type { Callable, Program, Task, Word } from "../machine/index.ts";

/** How a run ended. */
export type Ending<Results = readonly Word[]> = { readonly gasLeft: number } & (
  | { readonly kind: "returned"; readonly results: Results }
  | { readonly kind: "trapped"; readonly trap: Trap }
  | { readonly kind: "exited"; readonly value: unknown }
  | { readonly kind: "out-of-gas" }
);

/**
 * Runs a function on gas of its own; that of a call in progress is left as it is. An exception from a host function
 * that is not a `Halt` comes out as it is. Outside a task, write `runTask(invoke(...))`.
 */
export function* invoke<Results>(
  engine: (callee: Callable, words: readonly Word[]) => Task<Results>,
  callee: Callable,
  words: readonly Word[],
  gasLimit: number,
): Task<Ending<Results>> {
  const callersGas = gas.remaining();
  gas.setRemaining(gasLimit);
  try {
    const results = yield* engine(callee, words);
    const gasLeft = gas.remaining();
    return gasLeft < 0 ? { gasLeft: 0, kind: "out-of-gas" } : { gasLeft, kind: "returned", results };
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return endingOf(error, callee.instance.program);
  } finally {
    gas.setRemaining(callersGas);
  }
}

function endingOf(halt: Halt, program: Program): Ending<never> {
  const gasLeft = gas.remaining();
  if (halt instanceof OutOfGas && program.metered.tariff.exhaustion === "keeps-rest") {
    return { gasLeft: halt.left, kind: "out-of-gas" };
  }
  // Translated code may run on a little after its gas has gone, and whatever it meets there does not count.
  if (gasLeft >= 0 && halt instanceof Trap) return { gasLeft, kind: "trapped", trap: halt };
  if (gasLeft >= 0 && halt instanceof Exit) return { gasLeft, kind: "exited", value: halt.value };
  return { gasLeft: 0, kind: "out-of-gas" };
}

/** `integer divide by zero in function 12 (price_of)` */
export function describeTrap({ message, stack }: Trap, { module }: Program): string {
  return stack.length === 0 ? message : `${message} in ${describeFunction(module, stack[0])}`;
}
