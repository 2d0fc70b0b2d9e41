// The arrays in which split functions keep their variables.
import type { Word } from "../../machine/index.ts";

/** The first slot of a frame holds the word that the function returns. */
export const RESULT_SLOT = 0;

const MOST_IDLE_WORDS = 4 * 1024 * 1024;

/** Making a typed array takes longer than the gas of a call pays for. */
const idle: Int32Array[] = [];
let idleWords = 0;

/** Its first `length` slots are zero. */
export function takeFrame(length: number): Int32Array {
  const frame = idle.pop();
  idleWords -= frame?.length ?? 0;
  return frame && frame.length >= length ? frame.fill(0, 0, length) : new Int32Array(length);
}

/** Gives the word to return. A frame that an exception leaves is not pooled again. */
export function leaveFrame(frame: Int32Array): number {
  if (idleWords + frame.length <= MOST_IDLE_WORDS) {
    idle.push(frame);
    idleWords += frame.length;
  }
  return frame[RESULT_SLOT];
}

/** For a function that handles references. */
export function mixedFrame(length: number): Word[] {
  return new Array<Word>(length).fill(0);
}
