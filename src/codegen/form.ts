import type { Module } from "../decode/index.ts";
import { wordCount } from "../machine/index.ts";
import type { Value } from "./term.ts";

/** One of the ways in which a function is translated. All give the same results. */
export interface Form {
  /** Whether it is a generator, whose calls take no JavaScript stack. */
  readonly isDeep: boolean;
  /** A bit for each word of its parameters that its callers know to be zero. */
  readonly zeros: number;
}

export const DIRECT: Form = { isDeep: false, zeros: 0 };
export const DEEP: Form = { isDeep: true, zeros: 0 };

const MOST_NARROWED_WORDS = 16;

/**
 * The halves of 64-bit arguments that are zero, where the callee is worth a form that knows it. Compilers do 128-bit
 * arithmetic in small functions, and mostly give them 64-bit numbers.
 */
export function zerosOfCall(
  { type, body }: Module["functions"][number],
  operands: readonly Value[],
  mostBytes: number,
): number {
  if (!body || body.end - body.start > mostBytes) return 0;
  const isZero = operands.flatMap((value, at) =>
    value.map((term) => wordCount(type.parameters[at]) === 2 && term.constant === 0),
  );
  return isZero.slice(0, MOST_NARROWED_WORDS).reduce((zeros, zero, word) => zeros | (Number(zero) << word), 0);
}

export function isZeroIn({ zeros }: Form, word: number): boolean {
  return word < MOST_NARROWED_WORDS && (zeros & (1 << word)) !== 0;
}
