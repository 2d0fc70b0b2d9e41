import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import type { ValueType } from "../decode/index.ts";

const INTEGER = /^([+-]?)(\d+|0x[0-9a-f]+)$/i;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SPECIAL = /^([+-]?)(nan|inf|infinity)$/i;

/** Whether a word of the command line is a number, and so no flag. */
export function isNumeral(word: string): boolean {
  return [INTEGER, DECIMAL, SPECIAL].some((form) => form.test(withoutSeparators(word)));
}

/** @throws InputError, naming `what`. */
export function parseValue(type: ValueType, word: string, what: string): number | bigint | null {
  const value = PARSERS[type].parse(withoutSeparators(word));
  if (value !== undefined) return value;
  throw new InputError(`${what} is ${type}, so it must be ${PARSERS[type].wanted}, not ${quote(word)}`);
}

/** Integers in signed decimal; floats with the fewest digits that give the same double. */
export function formatValue(type: ValueType, value: unknown): string {
  if (type === "funcref" || type === "externref") return value === null ? "null" : type;
  return Object.is(value, -0) ? "-0" : String(value).replace("NaN", "nan").replace("Infinity", "inf");
}

const FLOAT = { wanted: "a number, nan or inf", parse: parseFloating };
const REFERENCE = { wanted: "null", parse: (word: string) => (word === "null" ? null : undefined) };
const PARSERS: Record<ValueType, { wanted: string; parse(word: string): number | bigint | null | undefined }> = {
  i32: { wanted: "a whole number that fits in 32 bits", parse: (word) => toNumber(parseInteger(word, 32n)) },
  i64: { wanted: "a whole number that fits in 64 bits", parse: (word) => parseInteger(word, 64n) },
  f32: FLOAT,
  f64: FLOAT,
  funcref: REFERENCE,
  externref: REFERENCE,
};

function parseInteger(word: string, bits: bigint): bigint | undefined {
  const [, sign, digits] = INTEGER.exec(word) ?? [];
  if (digits === undefined) return undefined;
  const value = sign === "-" ? -BigInt(digits) : BigInt(digits);
  return value >= -(1n << (bits - 1n)) && value < 1n << bits ? value : undefined;
}

function parseFloating(word: string): number | undefined {
  if (DECIMAL.test(word)) return Number(word);
  const [, sign, name] = SPECIAL.exec(word) ?? INTEGER.exec(word) ?? [];
  if (name === undefined) return undefined;
  return (sign === "-" ? -1 : 1) * (/^inf/i.test(name) ? Infinity : Number(name));
}

function toNumber(value: bigint | undefined): number | undefined {
  return value === undefined ? undefined : Number(value);
}

function withoutSeparators(word: string): string {
  return word.replace(/(?<=[0-9a-f])_(?=[0-9a-f])/gi, "");
}
