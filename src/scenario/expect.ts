import { isJsonObject, stringifyJson, type Json, type JsonObject } from "../common/json.ts";
import { printable, suggest } from "../common/text.ts";
import type { JsonPath } from "../files/index.ts";

export interface Mismatch {
  /** Within `expect`. */
  readonly path: JsonPath;
  /** `events[0].hex: expected "01", got "02"` */
  readonly message: string;
}

/** Where a receipt holds hex. A `*` is any key or index. */
const HEX_VALUES = ["returnHex", "stateHex", "stateHash", "module", "address"]
  .concat("events.*.hex", "events.*.address", "storage.*", "objects.*.owner")
  .map((pattern) => pattern.split("."));
const LONGEST_SHOWN = 300;

/** Objects match in part and arrays in full. Null matches a field that is absent. */
export function findMismatches(expected: JsonObject, receipt: JsonObject): Mismatch[] {
  return [...compare(expected, receipt, [], "")];
}

/** `rawHex` holds the bytes that `actual` was decoded from, if it was. */
function* compare(expected: Json, actual: Json | undefined, path: JsonPath, rawHex: string): Generator<Mismatch> {
  if (isJsonObject(expected) && isJsonObject(actual)) {
    yield* compareObjects(expected, actual, path, rawHex);
  } else if (Array.isArray(expected) && Array.isArray(actual)) {
    if (expected.length !== actual.length) {
      yield mismatch(path, `expected a list of ${expected.length}, got one of ${actual.length}: ${show(actual)}`);
      return;
    }
    for (const [index, item] of expected.entries()) yield* compare(item, actual[index], [...path, index], rawHex);
  } else if (!isSame(expected, actual ?? null) && !isSameHex(expected, actual, path, rawHex)) {
    yield mismatch(path, `expected ${show(expected)}, got ${show(actual)}`);
  }
}

function* compareObjects(expected: JsonObject, actual: JsonObject, path: JsonPath, rawHex: string) {
  for (const [key, value] of Object.entries(expected)) {
    const name = hasHexKeys(path, value) ? plainHex(key) : key;
    if (Object.hasOwn(actual, name)) {
      yield* compare(value, actual[name], [...path, key], rawHex || sourceOf(actual, name));
    } else if (value !== null) {
      yield mismatch([...path, key], `expected ${show(value)}, got nothing.${suggest(key, Object.keys(actual))}`);
    }
  }
}

function sourceOf(owner: JsonObject, key: string): string {
  return String((key === "return" && owner.returnHex) || (key === "value" && owner.hex) || "");
}

/** Storage whose values are typed objects has text for keys. */
function hasHexKeys(path: JsonPath, value: Json): boolean {
  return path.length === 1 && (path[0] === "objects" || (path[0] === "storage" && typeof value === "string"));
}

function isSame(expected: Json, actual: Json): boolean {
  return expected === actual || digitsOf(expected) === digitsOf(actual);
}

function digitsOf(value: Json): Json {
  return typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number).toString() : value;
}

/** In a decoded value, digits are taken for hex only if the raw bytes have them, so that text keeps its case. */
function isSameHex(expected: Json, actual: Json | undefined, path: JsonPath, rawHex: string): boolean {
  if (typeof expected !== "string" || plainHex(expected) !== actual) return false;
  if (rawHex !== "") return rawHex.includes(actual);
  return HEX_VALUES.some(
    (pattern) => pattern.length === path.length && pattern.every((part, index) => part === "*" || part === path[index]),
  );
}

function plainHex(text: string): string {
  return /^(0x)?[0-9a-f]*$/i.test(text) ? text.toLowerCase().replace(/^0x/, "") : text;
}

function mismatch(path: JsonPath, problem: string): Mismatch {
  const written = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${part}`)).join("");
  return { path, message: `${printable(written.slice(1))}: ${problem}` };
}

function show(value: Json | undefined): string {
  const text = value === undefined ? "nothing" : stringifyJson(value);
  return printable(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text);
}
