import type { Chain } from "../chain/index.ts";
import { toHex } from "../common/bytes.ts";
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
const ADDRESS_KINDS = ["account", "instance"] as const;
const LONGEST_SHOWN = 300;

/** One of vitest's or jest's, such as `expect.any(String)`. */
export interface AsymmetricMatcher {
  asymmetricMatch(actual: unknown): boolean;
  readonly sample?: unknown;
  readonly inverse?: boolean;
}

export function isAsymmetric(value: unknown): value is AsymmetricMatcher {
  return typeof (value as Partial<AsymmetricMatcher> | undefined)?.asymmetricMatch === "function";
}

/**
 * Objects match in part and arrays in full. Null matches a field that is absent. With a chain, the name of an account or
 * an instance matches its address, in whichever form that is written.
 */
export function findMismatches(expected: object, receipt: JsonObject, chain?: Chain): Mismatch[] {
  return [...new Comparison(chain).compare(expected, receipt, [], "")];
}

class Comparison {
  constructor(private readonly chain: Chain | undefined) {}

  /** `rawHex` holds the bytes that `actual` was decoded from, if it was. */
  *compare(given: unknown, actual: Json | undefined, path: JsonPath, rawHex: string): Generator<Mismatch> {
    const expected = plainValue(given);
    if (isAsymmetric(expected)) {
      if (this.satisfies(expected, actual, path, rawHex)) return;
    } else if (this.isSameAddress(expected, actual)) {
      return;
    } else if (isPlainObject(expected) && isJsonObject(actual)) {
      return yield* this.compareObjects(expected, actual, path, rawHex);
    } else if (Array.isArray(expected) && Array.isArray(actual)) {
      return yield* this.compareLists(expected, actual, path, rawHex);
    } else if (isSame(expected, actual ?? null) || isSameHex(expected, actual, path, rawHex)) {
      return;
    }
    yield mismatch(path, `expected ${show(expected)}, got ${show(actual)}`);
  }

  private *compareLists(expected: unknown[], actual: Json[], path: JsonPath, rawHex: string): Generator<Mismatch> {
    if (expected.length !== actual.length) {
      return yield mismatch(
        path,
        `expected a list of ${expected.length}, got one of ${actual.length}: ${show(actual)}`,
      );
    }
    for (const [index, item] of expected.entries()) yield* this.compare(item, actual[index], [...path, index], rawHex);
  }

  private *compareObjects(expected: object, actual: JsonObject, path: JsonPath, rawHex: string) {
    for (const [key, value] of Object.entries(expected)) {
      if (value === undefined) continue;
      const name = hasHexKeys(path, value) ? plainHex(key) : key;
      if (Object.hasOwn(actual, name)) {
        yield* this.compare(value, actual[name], [...path, key], rawHex || sourceOf(actual, name));
      } else if (value !== null && !(isAsymmetric(value) && value.asymmetricMatch(undefined))) {
        yield mismatch([...path, key], `expected ${show(value)}, got nothing.${suggest(key, Object.keys(actual))}`);
      }
    }
  }

  /** A matcher that holds other values would compare those without names, so they are compared here. */
  private satisfies(matcher: AsymmetricMatcher, actual: Json | undefined, path: JsonPath, rawHex: string): boolean {
    const contained = containedIn(matcher);
    if (!contained) return matcher.asymmetricMatch(actual);
    const matches = (wanted: unknown, value: Json | undefined) => this.compare(wanted, value, path, rawHex).next().done;
    const holds = Array.isArray(contained)
      ? Array.isArray(actual) && contained.every((wanted) => actual.some((item) => matches(wanted, item)))
      : matches(contained, actual);
    return holds !== (matcher.inverse === true);
  }

  private isSameAddress(expected: unknown, actual: Json | undefined): boolean {
    const { chain } = this;
    // A plain object is a pattern for the fields of one, such as an event that has an `address`.
    if (expected === actual || Object.getPrototypeOf(expected ?? {}) === Object.prototype) return false;
    const address = chain?.requests.findAddress(expected);
    if (!chain || address === undefined) return false;
    const text = isJsonObject(actual) ? chain.host.addressIn?.(actual) : actual;
    return typeof text === "string" && ADDRESS_KINDS.some((kind) => chain.host.parseAddress(kind, text) === address);
  }
}

/** What `expect.objectContaining` or `expect.arrayContaining` was given. */
export function containedIn(matcher: AsymmetricMatcher): object | undefined {
  return /^(Object|Array)(Not)?Containing$/.test(String(matcher)) ? (matcher.sample as object) : undefined;
}

/** Bytes stand for their hex, and a value of a chain's SDK for its JSON. A Date stays, since its text has many forms. */
export function plainValue(value: unknown): unknown {
  if (value instanceof Uint8Array) return toHex(value);
  if (value instanceof Date || isAsymmetric(value)) return value;
  const { toJSON } = Object(value) as { toJSON?: unknown };
  return typeof value === "object" && typeof toJSON === "function" ? toJSON.call(value) : value;
}

function isPlainObject(value: unknown): value is object {
  return isJsonObject(value) && !(value instanceof Date) && !(value instanceof RegExp);
}

function sourceOf(owner: JsonObject, key: string): string {
  return String((key === "return" && owner.returnHex) || (key === "value" && owner.hex) || "");
}

/** Storage whose values are typed objects has text for keys. */
function hasHexKeys(path: JsonPath, value: unknown): boolean {
  return path.length === 1 && (path[0] === "objects" || (path[0] === "storage" && typeof value === "string"));
}

function isSame(expected: unknown, actual: Json): boolean {
  if (expected instanceof Date) return typeof actual === "string" && Date.parse(actual) === expected.getTime();
  if (expected instanceof RegExp) return typeof actual === "string" && actual.search(expected) >= 0;
  return expected === actual || digitsOf(expected) === digitsOf(actual);
}

function digitsOf(value: unknown): unknown {
  return typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number).toString() : value;
}

/** In a decoded value, digits are taken for hex only if the raw bytes have them, so that text keeps its case. */
function isSameHex(expected: unknown, actual: Json | undefined, path: JsonPath, rawHex: string): boolean {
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

/** Writes a pattern as JSON, with words for the parts that are no JSON. */
export function describePattern(given: unknown): string {
  const value = plainValue(given);
  if (value instanceof Date) return JSON.stringify(value);
  if (value instanceof RegExp) return String(value);
  if (isAsymmetric(value)) {
    const { sample } = value;
    return `${value}(${typeof sample === "function" ? sample.name : sample === undefined ? "" : describePattern(sample)})`;
  }
  if (Array.isArray(value)) return `[${value.map(describePattern)}]`;
  if (!isJsonObject(value)) return stringifyJson(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${describePattern(member)}`)}}`;
}

function show(value: unknown): string {
  const text = value === undefined ? "nothing" : describePattern(value);
  return printable(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text);
}
