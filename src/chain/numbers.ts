import { InputError } from "../common/errors.ts";
import { printable } from "../common/text.ts";

/** A whole number as a caller may write it. A string holds decimal digits. */
export type Whole = number | bigint | string;

const LARGEST_U64 = 2n ** 64n - 1n;

/** @throws InputError, naming `what`, unless the value is a whole number from 0 to `largest`. */
export function wholeNumber(value: unknown, what: string, largest = LARGEST_U64): bigint {
  const isExact =
    typeof value === "bigint" || Number.isSafeInteger(value) || (typeof value === "string" && /^\d{1,80}$/.test(value));
  const whole = isExact ? BigInt(value as Whole) : -1n;
  if (whole >= 0n && whole <= largest) return whole;
  const written = printable(String(value).slice(0, 80));
  throw new InputError(`${what} must be a whole number from 0 to ${largest}, not ${written}`);
}

/** For a cap on gas or energy. No run lasts long enough to tell a larger one from 2^53 - 1. */
export function limitOf(value: unknown, what: string): number {
  return Math.min(Number(wholeNumber(value, what)), Number.MAX_SAFE_INTEGER);
}
