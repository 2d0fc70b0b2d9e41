// A value is a tag and then its bytes, big-endian. Parameter lists and storage both hold values in this form.
import { base64 } from "@scure/base";
import { decodeUtf8Leniently, NO_BYTES } from "../../common/bytes.ts";
import { signedOf } from "../../machine/index.ts";

export const TAG = { integer: 0, boolean: 1, binary: 2, string: 3 } as const;
export type TypeName = keyof typeof TAG;
export const TYPE_NAMES = Object.keys(TAG) as TypeName[];

/** The tag and the length, before the contents of a binary or a string. */
export const HEADER_BYTES = 5;
export const LARGEST_U16 = 0xffff;
export const LARGEST_I64 = 2n ** 63n - 1n;
export const SMALLEST_I64 = -(2n ** 63n);

export interface DataEntry {
  readonly key: Uint8Array;
  readonly value: Uint8Array;
}

export function readWord(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

function writeWord(bytes: Uint8Array, at: number, word: number): void {
  for (let index = 0; index < 4; index++) bytes[at + index] = word >> (24 - 8 * index);
}

export function integerValue(low: number, high: number): Uint8Array {
  const value = new Uint8Array(9);
  writeWord(value, 1, high);
  writeWord(value, 5, low);
  return value;
}

export function booleanValue(byte: number): Uint8Array {
  return Uint8Array.of(TAG.boolean, byte);
}

export function bytesValue(tag: number, contents: Uint8Array): Uint8Array {
  const value = new Uint8Array(HEADER_BYTES + contents.length);
  value[0] = tag;
  writeWord(value, 1, contents.length);
  value.set(contents, HEADER_BYTES);
  return value;
}

/** Where the value that starts at `at` ends, or -1 if it is malformed or cut short. */
export function valueEnd(bytes: Uint8Array, at: number): number {
  const tag = bytes[at];
  if (!(tag <= TAG.string)) return -1;
  const size = tag === TAG.integer ? 9 : tag === TAG.boolean ? 2 : HEADER_BYTES + (readWord(bytes, at + 1) >>> 0);
  return at + size <= bytes.length ? at + size : -1;
}

/** There may be at most 65,535 entries, and as many bytes in a key. */
export function encodeList(entries: readonly DataEntry[]): Uint8Array {
  const list = new Uint8Array(entries.reduce((size, { key, value }) => size + 2 + key.length + value.length, 2));
  list[0] = entries.length >> 8;
  list[1] = entries.length;
  let at = 2;
  for (const { key, value } of entries) {
    list[at++] = key.length >> 8;
    list[at++] = key.length;
    list.set(key, at);
    list.set(value, at + key.length);
    at += key.length + value.length;
  }
  return list;
}

/** Visits the place of each entry's key and value, and tells whether the list is well formed. */
export function walkList(list: Uint8Array, visit: (keyAt: number, valueAt: number, end: number) => void): boolean {
  if (list.length < 2) return list.length === 0;
  for (let left = (list[0] << 8) | list[1], at = 2; left > 0; left--) {
    const valueAt = at + 2 + ((list[at] << 8) | list[at + 1]);
    const end = valueEnd(list, valueAt);
    if (end < 0) return false;
    visit(at + 2, valueAt, end);
    at = end;
  }
  return true;
}

export function unnamed(value: Uint8Array): DataEntry {
  return { key: NO_BYTES, value };
}

export function valueToJson(value: Uint8Array): { type: TypeName; value: string | boolean } {
  const type = TYPE_NAMES[value[0]];
  if (type === "integer") return { type, value: signedOf(readWord(value, 5), readWord(value, 1)).toString() };
  if (type === "boolean") return { type, value: value[1] !== 0 };
  const contents = value.subarray(HEADER_BYTES);
  return { type, value: type === "binary" ? `base64:${base64.encode(contents)}` : decodeUtf8Leniently(contents) };
}
