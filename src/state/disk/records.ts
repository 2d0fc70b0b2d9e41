// How rows lie in LMDB, whose keys have at most 1,978 bytes. A label is a row's table and key as bytes.
//
//   record   key                                      value
//   format   0                                        the version (u32)
//   short    1, label                                 checksum, the row's bytes
//   long     2, SHA-256 of table, SHA-256 of label    checksum, the label's length (u32), label, the row's bytes
//
// Numbers are little-endian. The checksum is the CRC-32 of the key and the rest of the value.
import { crc32 } from "node:zlib";
import { concatBytes } from "../../common/bytes.ts";
import { sha256 } from "../../common/hash.ts";
import { ARCHIVE_PREFIX } from "../table.ts";

export const FORMAT = 1;
export const FORMAT_KEY = Uint8Array.of(0);
export const FIRST_ROW_KEY = Uint8Array.of(1);

const SHORT = 1;
const LONG = 2;
const LONGEST_SHORT_KEY = 511;
const WORD = 4;
/** In a label, a UTF-16 unit below ESCAPE is one byte, and any other is ESCAPE and two. So any string comes back whole. */
const ESCAPE = 0xfe;
const END_OF_TABLE = 0xff;

export interface KeyRange {
  readonly start: Uint8Array;
  readonly end?: Uint8Array;
}

const keyScratch = new Uint8Array(3 * LONGEST_SHORT_KEY + 2);
const valueScratch = Buffer.alloc(64 * 1024);
const ARCHIVE_START = shortKey(ARCHIVE_PREFIX, "").slice(0, -1);

/** It may be overwritten by the next call. */
export function recordKey(table: string, key: string): Uint8Array {
  const short = shortKey(table, key);
  if (short.length <= LONGEST_SHORT_KEY) return short;
  const labelHash = sha256(short.subarray(1));
  return concatBytes([longPrefix(table), labelHash]);
}

/** It may be overwritten by the next call. */
export function recordValue(storedKey: Uint8Array, table: string, key: string, value: Uint8Array): Uint8Array {
  const label = storedKey[0] === LONG ? shortKey(table, key).subarray(1) : undefined;
  const length = WORD + (label ? WORD + label.length : 0) + value.length;
  const record = length <= valueScratch.length ? valueScratch : Buffer.alloc(length);
  if (label) record.set(label, record.writeUInt32LE(label.length, WORD));
  record.set(value, length - value.length);
  record.writeUInt32LE(crc32(new Uint8Array(record.buffer, record.byteOffset + WORD, length - WORD), crc32(storedKey)));
  return new Uint8Array(record.buffer, record.byteOffset, length);
}

/** A copy of the row's bytes, or undefined if the checksum does not match. */
export function valueOf(storedKey: Uint8Array, record: Uint8Array): Uint8Array | undefined {
  if (record.length < WORD) return undefined;
  const rest = new Uint8Array(record.buffer, record.byteOffset + WORD, record.length - WORD);
  if (crc32(rest, crc32(storedKey)) !== wordAt(record, 0)) return undefined;
  return rest.slice(storedKey[0] === LONG ? WORD + wordAt(record, WORD) : 0);
}

export function labelOf(storedKey: Uint8Array, record: Uint8Array): { table: string; key: string } {
  const isLong = storedKey[0] === LONG && record.length >= 2 * WORD;
  const bytes = isLong ? record.subarray(2 * WORD, 2 * WORD + wordAt(record, WORD)) : storedKey.subarray(1);
  const parts = [""];
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at++];
    if (byte === END_OF_TABLE) parts.push("");
    else parts[parts.length - 1] += String.fromCharCode(byte === ESCAPE ? (bytes[at++] << 8) | bytes[at++] : byte);
  }
  return { table: parts[0], key: parts[1] ?? "" };
}

/** Where the records of one table are. No key starts with END_OF_TABLE, and no hash is longer than 32 bytes. */
export function rangesOf(table: string): KeyRange[] {
  const prefixes = [shortKey(table, "").slice(), longPrefix(table)].filter(({ length }) => length <= LONGEST_SHORT_KEY);
  return prefixes.map((start) => ({ start, end: concatBytes([start, new Uint8Array(33).fill(END_OF_TABLE)]) }));
}

/** Where all records are, but for the short ones of archives. */
export function stateRanges(): KeyRange[] {
  const start = ARCHIVE_START;
  const end = start.with(-1, start[start.length - 1] + 1);
  return [{ start: FIRST_ROW_KEY, end: start }, { start: end }];
}

export function isArchiveKey(storedKey: Uint8Array): boolean {
  return ARCHIVE_START.every((byte, index) => storedKey[index] === byte);
}

function wordAt(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

function longPrefix(table: string): Uint8Array {
  return concatBytes([Uint8Array.of(LONG), sha256(shortKey(table, "").subarray(1))]);
}

function shortKey(table: string, key: string): Uint8Array {
  const room = 3 * (table.length + key.length) + 2;
  const bytes = room <= keyScratch.length ? keyScratch : new Uint8Array(room);
  bytes[0] = SHORT;
  const tableEnd = writeText(table, bytes, 1);
  bytes[tableEnd] = END_OF_TABLE;
  return bytes.subarray(0, writeText(key, bytes, tableEnd + 1));
}

function writeText(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit >= ESCAPE) {
      bytes[at++] = ESCAPE;
      bytes[at++] = unit >> 8;
    }
    bytes[at++] = unit;
  }
  return at;
}
