import { fromByteString, toByteString } from "../../../common/bytes.ts";
import type { Codec } from "../../../state/index.ts";
import { countOf, packedLength, packStem, stemOf, type Stem } from "./nibbles.ts";

/** 32 bytes with one character for each, or the empty string where it has not been worked out. */
export type Digest = string;

/** One row of an instance's table. It has its children's hashes, so that a change loads no siblings. */
export interface StoredNode {
  readonly stem: Stem;
  readonly value: Uint8Array | undefined;
  readonly valueHash: Digest;
  /** The nibbles that have a child. */
  readonly mask: number;
  /** For each child, its id and then its hash in eight words. A plain array is far quicker to copy than a typed one. */
  readonly links: readonly number[];
  readonly childrenHash: Digest;
}

export const DIGEST_BYTES = 32;
export const HASH_WORDS = 8;
export const LINK_WORDS = 1 + HASH_WORDS;
export const NO_LINKS: readonly number[] = [];
/** A longer value is written with its hash, in a row as in a state file. */
export const LONGEST_INLINE_VALUE = 64;

const HEADER_BYTES = 10;
const ID_BYTES = 6;

/** Where a child's link starts. */
export function linkOf(mask: number, nibble: number): number {
  return countOf(mask & ((1 << nibble) - 1)) * LINK_WORDS;
}

/** Mask u16, stem length u32, value length + 1 u32 (0 for none), links (id u48, hash), stem, [value hash], value. */
export const NODE_CODEC: Codec<StoredNode> = {
  encode({ stem, value, valueHash, mask, links }) {
    const hashBytes = value && value.length > LONGEST_INLINE_VALUE ? DIGEST_BYTES : 0;
    const linkBytes = countOf(mask) * (ID_BYTES + DIGEST_BYTES);
    const bytes = new Uint8Array(
      HEADER_BYTES + linkBytes + packedLength(stem.length) + hashBytes + (value?.length ?? 0),
    );
    const view = new DataView(bytes.buffer);
    view.setUint16(0, mask);
    view.setUint32(2, stem.length);
    view.setUint32(6, value ? value.length + 1 : 0);
    let offset = HEADER_BYTES;
    for (let link = 0; link < links.length; link += LINK_WORDS) {
      view.setUint16(offset, links[link] / 2 ** 32);
      view.setUint32(offset + 2, links[link]);
      offset += ID_BYTES;
      for (let word = 1; word <= HASH_WORDS; word++, offset += 4) view.setInt32(offset, links[link + word]);
    }
    offset = packStem(stem, bytes, offset);
    if (hashBytes) bytes.set(fromByteString(valueHash), offset);
    if (value) bytes.set(value, offset + hashBytes);
    return bytes;
  },

  decode(bytes) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const [mask, stemLength, valueLength] = [view.getUint16(0), view.getUint32(2), view.getUint32(6) - 1];
    const links: number[] = [];
    let offset = HEADER_BYTES;
    for (let left = countOf(mask); left > 0; left--) {
      const [high, low] = [view.getUint16(offset), view.getUint32(offset + 2)];
      links.push(high === 0 ? low : high * 2 ** 32 + low);
      offset += ID_BYTES;
      for (let word = 0; word < HASH_WORDS; word++, offset += 4) links.push(view.getInt32(offset));
    }
    const stem = stemOf(bytes, 2 * offset, 2 * offset + stemLength);
    offset += packedLength(stemLength);
    const hasHash = valueLength > LONGEST_INLINE_VALUE;
    const valueHash = hasHash ? toByteString(bytes.subarray(offset, offset + DIGEST_BYTES)) : "";
    const value = valueLength < 0 ? undefined : new Uint8Array(bytes.subarray(bytes.length - valueLength));
    return { stem, value, valueHash, mask, links, childrenHash: "" };
  },
};
