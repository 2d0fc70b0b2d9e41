import { countOf } from "./nibbles.ts";
import type { Stem } from "./stem.ts";

/** 32 bytes as eight little-endian words. */
export type Digest = readonly number[];

/**
 * One row of an instance's table. It has its children's hashes, so that a change loads no siblings. It is a class,
 * because V8 would learn from a large mint to make a literal among its old objects, and then keep each transfer's garbage.
 *
 * A changed child is hashed only when a hash is asked for, or the row is encoded. Until then the row holds the child's
 * row, which never changes either. So a block that asks once hashes each node once, and any earlier version can still
 * be hashed after a rollback.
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
    public links: readonly number[],
    /** The nibbles whose hash in `links` is not worked out yet. `withHashes` does that. */
    public unhashed = 0,
    /** The rows of those children, by nibble. */
    public changedChildren: readonly StoredNode[] | undefined = undefined,
  ) {}
}

export const DIGEST_BYTES = 32;
export const HASH_WORDS = 8;
export const LINK_WORDS = 1 + HASH_WORDS;
export const NO_LINKS: readonly number[] = [];
/** A longer value is written with its hash, in a row as in a state file. */
export const LONGEST_INLINE_VALUE = 64;

/** Where a child's link starts. */
export function linkOf(mask: number, nibble: number): number {
  return countOf(mask & ((1 << nibble) - 1)) * LINK_WORDS;
}

/** Writes the digest that stands in `words` from `start`, and gives the offset after it. */
export function writeDigest(target: DataView, offset: number, words: readonly number[], start = 0): number {
  for (let word = 0; word < HASH_WORDS; word++) target.setInt32(offset + 4 * word, words[start + word], true);
  return offset + DIGEST_BYTES;
}
