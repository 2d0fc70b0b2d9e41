import { concatBytes } from "../../../common/bytes.ts";

/** How many bytes follow each first byte that starts a long count. */
const COUNT_WIDTHS: Readonly<Record<number, number>> = { 0xfd: 2, 0xfe: 4, 0xff: 8 };

/** In two's complement, cut to the width. */
export function littleEndian(value: bigint, width: number): Uint8Array {
  const bytes = new Uint8Array(width);
  for (let index = 0, rest = value; index < width; index++, rest >>= 8n) bytes[index] = Number(rest & 0xffn);
  return bytes;
}

export function fromLittleEndian(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Ontology's variable-length integer, for a length or a number of items. */
export function encodeCount(count: number): Uint8Array {
  if (count < 0xfd) return Uint8Array.of(count);
  const mark = count <= 0xffff ? 0xfd : 0xfe;
  return Uint8Array.of(mark, ...littleEndian(BigInt(count), COUNT_WIDTHS[mark]));
}

export function withLength(bytes: Uint8Array): Uint8Array {
  return concatBytes([encodeCount(bytes.length), bytes]);
}

/** Finds the bytes that a length at `position` announces. Gives undefined if they are not all there. */
export function findPrefixed(bytes: Uint8Array, position: number): { start: number; end: number } | undefined {
  if (position >= bytes.length) return undefined;
  const width = COUNT_WIDTHS[bytes[position]] ?? 0;
  const start = position + 1 + width;
  const length = width === 0 ? bytes[position] : Number(fromLittleEndian(bytes.subarray(position + 1, start)));
  return start + length <= bytes.length ? { start, end: start + length } : undefined;
}
