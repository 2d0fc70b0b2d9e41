import type { Callable } from "./callable.ts";
import type { Task } from "./task.ts";
import type { Word } from "./words.ts";

/**
 * Runs a function on the gas that is in the registers, with a call stack of its own, and gives the words of its
 * results. It throws a `Halt` where the function does not return, having left the exact gas in the registers.
 */
export type Engine = (callee: Callable, words: readonly Word[]) => Task<Word[]>;

/** An engine that can take over a call from another, whose frames have left `callsLeft` of the limit on call depth. */
export type Tier = (callee: Callable, words: readonly Word[], callsLeft?: number) => Task<Word[]>;

/** A frame that one tier hands to another at the head of a loop. Its slots are its locals, and then its operands. */
export interface PausedFrame {
  readonly callee: Callable;
  /** The index of the `loop` in `Program.body`. */
  readonly loopAt: number;
  /** What is left of the limit on call depth, before this frame is counted. */
  readonly callsLeft: number;
  /** Reads a slot whose value is one word. */
  word(slot: number): Word;
  /** These two read the halves of a 64-bit value. */
  low(slot: number): number;
  high(slot: number): number;
}
