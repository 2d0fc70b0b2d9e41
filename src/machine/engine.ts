import type { Callable } from "./callable.ts";
import type { Task } from "./task.ts";
import type { Word } from "./words.ts";

/**
 * Runs a function on the gas that is in the registers, with a call stack of its own, and gives the words of its
 * results. It throws a `Halt` where the function does not return, having left the exact gas in the registers.
 */
export type Engine = (callee: Callable, words: readonly Word[]) => Task<Word[]>;
