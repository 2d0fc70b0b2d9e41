import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "./errors.ts";
import { grouped, quote } from "./text.ts";

/** JSON in which a whole number that a double would round is a bigint. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export const MAX_JSON_DEPTH = 200;
const MAX_DIGITS = 1000;
/** A value takes far more memory than its text, so the size of a file is no bound. */
const MAX_VALUES = 10_000_000;

/**
 * Parses without rounding whole numbers. `relaxed` admits comments and trailing commas, and refuses a repeated key.
 * @throws InputError with the line and column.
 */
export function parseJson(text: string, { relaxed = false } = {}): Json {
  const top: Json[] = [];
  const open: (Json[] | JsonObject)[] = [top];
  let key = "";
  let count = 0;
  const fail = (problem: string, line: number, column: number): never => {
    throw new InputError(`line ${line + 1}, column ${column + 1}: ${problem}`);
  };
  const add = (value: Json): void => {
    if (++count > MAX_VALUES)
      throw new InputError(`it has more than the limit of ${grouped(MAX_VALUES)} values. Split it`);
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else setMember(parent, key, value);
  };
  const begin = (value: Json[] | JsonObject, line: number, column: number): void => {
    if (open.length > MAX_JSON_DEPTH) fail(`nested deeper than the limit of ${MAX_JSON_DEPTH}`, line, column);
    add(value);
    open.push(value);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line, column) {
        if (relaxed && Object.hasOwn(open[open.length - 1], name)) fail(`${quote(name)} is given twice`, line, column);
        key = name;
      },
      onLiteralValue(value, offset, length, line, column) {
        if (typeof value !== "number" || Number.isSafeInteger(value)) return add(value);
        if (length > MAX_DIGITS) fail(`a number is longer than the limit of ${MAX_DIGITS} digits`, line, column);
        const digits = text.slice(offset, offset + length);
        add(/^-?\d+$/.test(digits) ? BigInt(digits) : value);
      },
      onError(code, offset, length, line, column) {
        const found = length > 0 ? ` at ${quote(text.slice(offset, offset + length))}` : "";
        fail(inWords(printParseErrorCode(code)) + found, line, column);
      },
    },
    { disallowComments: !relaxed, allowTrailingComma: relaxed },
  );
  return top[0];
}

/** Like assignment, but `__proto__` is a key like any other. */
export function setMember<Value>(object: Record<string, Value>, key: string, value: Value): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Compact JSON, with a bigint as a bare number. Members that are undefined are left out. */
export function stringifyJson(value: unknown): string {
  if (typeof value === "bigint") return value.toString();
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(",")}]`;
  if (!isJsonObject(value)) return JSON.stringify(value) ?? "null";
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${stringifyJson(member)}`).join(",")}}`;
}

/** The value as `JSON.stringify` can take it: a bigint becomes its digits, and an undefined member is left out. */
export function withDecimalStrings(value: unknown): Json {
  if (typeof value === "bigint") return value.toString();
  if (Array.isArray(value)) return value.map(withDecimalStrings);
  if (!isJsonObject(value)) return value as Json;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(members.map(([key, member]) => [key, withDecimalStrings(member)]));
}

function inWords(camelCase: string): string {
  return camelCase.replace(/\B[A-Z]/g, " $&").toLowerCase();
}
