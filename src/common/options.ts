// The checks of what a caller gives as options, whether in a program, a scenario or a file of settings.
import { fromHex } from "./bytes.ts";
import { InputError, within } from "./errors.ts";
import { isJsonObject, type JsonObject } from "./json.ts";
import { printable, quote, suggest } from "./text.ts";

/** A whole number as a caller may write it. A string holds decimal digits. */
export type Whole = number | bigint | string;

const LARGEST_U64 = 2n ** 64n - 1n;

export function optionError(option: string, message: string): InputError {
  return new InputError(message, { code: "invalid-option", option });
}

/** Refuses the first member of `given` that is not known, with a suggestion. `say` gets its name in quotes. */
export function checkNames(given: object, known: readonly string[], say: (name: string) => string): void {
  for (const name in given) {
    if (!known.includes(name)) throw optionError(name, `${say(quote(name))}.${suggest(name, new Set(known))}`);
  }
}

/** Refuses all but an object, with none but the `known` members if those are given. */
export function membersOf(value: unknown, what: string, known?: readonly string[]): Partial<JsonObject> {
  if (!isJsonObject(value))
    throw optionError(what, `${what} must be an object${known ? ` with ${known.join(", ")}` : ""}`);
  if (known) checkNames(value, known, (name) => `${what} has no field ${name}`);
  return value;
}

export function checkChoice(value: unknown, what: string, choices: readonly unknown[]): void {
  if (!choices.includes(value)) throw optionError(what, `${what} must be one of ${choices.join(", ")}`);
}

/** For a value that must be a JavaScript number. */
export function checkWhole(value: unknown, what: string, least = 0, most = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return;
  throw optionError(what, `${what} must be a whole number from ${least} to ${most}, not ${quote(String(value))}`);
}

/** Reads a `Whole` from 0 to `largest`. */
export function wholeNumber(value: unknown, what: string, largest = LARGEST_U64): bigint {
  const isExact =
    typeof value === "bigint" || Number.isSafeInteger(value) || (typeof value === "string" && /^\d{1,80}$/.test(value));
  const whole = isExact ? BigInt(value as Whole) : -1n;
  if (whole >= 0n && whole <= largest) return whole;
  const written = printable(String(value).slice(0, 80));
  throw optionError(what, `${what} must be a whole number from 0 to ${largest}, not ${written}`);
}

/** Reads a cap on gas or energy. No run lasts long enough to tell a larger one from 2^53 - 1. */
export function limitOf(value: unknown, what: string): number {
  return Math.min(Number(wholeNumber(value, what)), Number.MAX_SAFE_INTEGER);
}

export function checkBytes(bytes: Uint8Array, what: string): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  throw new InputError(`${what} must be given as bytes, in a Uint8Array`);
}

export function hexOption(value: unknown, what: string): Uint8Array {
  return within(what, () => fromHex(String(value)));
}
