import type { Codec } from "../../../state/index.ts";
import { countOf, packedLength } from "./nibbles.ts";
import { Stem } from "./stem.ts";

/** 32 bytes as eight little-endian words. */
export type Digest = readonly number[];

/**
 * One row of an instance's table. It has its children's hashes, so that a change loads no siblings. It is a class,
 * because V8 would learn from a large mint to make a literal among its old objects, and then keep each transfer's garbage.
 */
export class StoredNode {
  constructor(
    readonly stem: Stem,
    readonly value: Uint8Array | undefined,
    /** Kept for a long value, and for one above children, which is hashed again whenever they change. */
    readonly valueHash: Digest | undefined,
    /** The nibbles that have a child. */
    readonly mask: number,
    /** For each child, its id and then its hash in eight words. A plain array is far quicker to copy than a typed one. */
    readonly links: readonly number[],
  ) {}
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

/** Writes the digest that stands in `words` from `start`, and gives the offset after it. */
export function writeDigest(target: DataView, offset: number, words: readonly number[], start = 0): number {
  for (let word = 0; word < HASH_WORDS; word++) target.setInt32(offset + 4 * word, words[start + word], true);
  return offset + DIGEST_BYTES;
}

function readDigest(source: DataView, offset: number, words: number[]): Digest {
  for (let word = 0; word < HASH_WORDS; word++) words.push(source.getInt32(offset + 4 * word, true));
  return words;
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
      offset = writeDigest(view, offset + ID_BYTES, links, link + 1);
    }
    offset = stem.packInto(view, offset);
    if (hashBytes) writeDigest(view, offset, valueHash as Digest);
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
      readDigest(view, offset + ID_BYTES, links);
      offset += ID_BYTES + DIGEST_BYTES;
    }
    const stem = Stem.of(bytes, 2 * offset, 2 * offset + stemLength);
    offset += packedLength(stemLength);
    const hasHash = valueLength > LONGEST_INLINE_VALUE;
    const valueHash = hasHash ? readDigest(view, offset, []) : undefined;
    const value = valueLength < 0 ? undefined : new Uint8Array(bytes.subarray(bytes.length - valueLength));
    return new StoredNode(stem, value, valueHash, mask, links);
  },
};
