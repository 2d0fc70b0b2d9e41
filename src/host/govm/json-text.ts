// A contract's JSON is taken apart as text, so that no number passes through a double. It is read by Go's rules.
import { decodeUtf8Leniently, encodeUtf8, toHex } from "../../common/bytes.ts";
import { MAX_JSON_DEPTH } from "../../common/json.ts";

/** Thrown for a request or result that the host cannot take. It is no Error, since those are slow to make. */
export class RequestFailure {
  constructor(readonly reason: string) {}
}

export function failRequest(reason: string): never {
  throw new RequestFailure(reason);
}

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = encodeUtf8('"\\,:[]{}');
const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|[ \t\r\n]+/g;
const ESCAPED_BY_GO_ALONE = /[<>&\u2028\u2029]/g;
const WHOLE = String.raw`(?:[1-9]\d*|0)`;
const PLAIN_VALUE = String.raw`(?:${WHOLE}|"[^"\\\0-\x1f]*"|true|false|null|\[${WHOLE}(?:,${WHOLE})*\])`;
const PLAIN_LIST = String.raw`\[${PLAIN_VALUE}(?:,${PLAIN_VALUE})*\]`;
const PLAIN_MEMBER = new RegExp(String.raw`"([a-z_]+)":(${PLAIN_VALUE}|${PLAIN_LIST})(?:,(?=")|\}$)`, "y");
const LARGEST_U64 = 2n ** 64n - 1n;
const LONGEST_U64 = 20;

/** The items of an array, or the keys and values of an object in turn, each as its text. */
function split(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++depth > MAX_JSON_DEPTH) failRequest(`the JSON is nested deeper than the limit of ${MAX_JSON_DEPTH}`);
      if (depth === 1) start = at + 1;
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT ? depth-- === 1 : depth === 1 && isSeparator(code)) {
      const part = text.slice(start, at).trim();
      if (part !== "") parts.push(part);
      start = at + 1;
    }
  }
  return parts;
}

function isSeparator(code: number): boolean {
  return code === COMMA || code === COLON;
}

/** Like `split`, for text that may not be JSON at all. */
export function checkedParts(text: string): string[] {
  const parts = split(text);
  try {
    JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) failRequest("it is not JSON");
    throw error;
  }
  return parts;
}

/** Valid JSON without the white space between its tokens. */
export function compact(json: string): string {
  return /[ \t\r\n]/.test(json) ? json.replace(STRING_OR_SPACE, "$1") : json;
}

/** A string as Go's encoder writes it. */
export function jsonOfText(text: string): string {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(ESCAPED_BY_GO_ALONE, escape);
}

/** Go fills up a short array with zeros, and drops the rest of a long one. Gives hex. */
export function identifierFromJson(json: string, length: number, what: string): string {
  const bytes = new Uint8Array(length);
  for (const [index, item] of itemsOf(json, what).slice(0, length).entries()) {
    if (item === "null") continue;
    if (!/^\d{1,3}$/.test(item) || Number(item) > 255) failRequest(`${what} holds something other than bytes`);
    bytes[index] = Number(item);
  }
  return toHex(bytes);
}

function itemsOf(json: string, what: string): string[] {
  return split(checkedList(json, what));
}

function checkedList(json: string, what: string): string {
  return json[0] === "[" || json === "null" ? json : failRequest(`${what} is not an array`);
}

function unquote(json: string): string {
  if (!json.includes("\\")) return json.slice(1, -1);
  // The round trip replaces half a surrogate pair, as Go does.
  return decodeUtf8Leniently(encodeUtf8(JSON.parse(json) as string));
}

/** Most requests are flat and compact, and one pass both checks and splits those. Gives undefined for any other text. */
function plainMembers(text: string): string[] | undefined {
  if (text[0] !== "{") return undefined;
  const parts: string[] = [];
  PLAIN_MEMBER.lastIndex = 1;
  for (let found; (found = PLAIN_MEMBER.exec(text));) {
    parts.push(found[1], found[2]);
    if (PLAIN_MEMBER.lastIndex === text.length) return parts;
  }
  return undefined;
}

function anyMembers(text: string): string[] {
  const parts = checkedParts(text);
  if (!/^\s*(\{|null)/.test(text)) failRequest("it is not a JSON object");
  return parts.map((part, index) => (index % 2 === 0 ? unquote(part).toLowerCase() : part));
}

/** One JSON object. Names match in any case, the last of a name counts, and a missing or null member is zero. */
export class Members {
  private readonly parts: string[];

  /** @throws RequestFailure, as do the methods for a member of the wrong type. */
  constructor(bytes: Uint8Array) {
    const text = decodeUtf8Leniently(bytes);
    this.parts = plainMembers(text) ?? anyMembers(text);
  }

  /** Undefined if the member is missing. */
  raw(name: string): string | undefined {
    const { parts } = this;
    for (let index = parts.length - 2; index >= 0; index -= 2) if (parts[index] === name) return parts[index + 1];
    return undefined;
  }

  json(name: string): string {
    return this.raw(name) ?? "null";
  }

  text(name: string): string {
    const json = this.json(name);
    if (json === "null") return "";
    return json[0] === '"' ? unquote(json) : failRequest(`${name} is not a string`);
  }

  flag(name: string): boolean {
    const json = this.json(name);
    return json === "true" || (json !== "false" && json !== "null" && failRequest(`${name} is not true or false`));
  }

  integer(name: string): bigint {
    const json = this.json(name);
    if (json === "null") return 0n;
    return json.length <= LONGEST_U64 && /^-?\d+$/.test(json)
      ? BigInt(json)
      : failRequest(`${name} is not a 64-bit integer`);
  }

  unsigned(name: string): bigint {
    const value = this.integer(name);
    return value <= LARGEST_U64 && this.json(name)[0] !== "-" ? value : failRequest(`${name} is not a uint64`);
  }

  list(name: string): string {
    return checkedList(this.json(name), name);
  }

  items(name: string): string[] {
    return itemsOf(this.json(name), name);
  }

  identifier(name: string, length: number): string {
    return identifierFromJson(this.json(name), length, name);
  }
}
