import type { Codec } from "../../../state/index.ts";
import { withHashes } from "./hashes.ts";
import { countOf, packedLength } from "./nibbles.ts";
import { Stem } from "./stem.ts";
import { DIGEST_BYTES, HASH_WORDS, LINK_WORDS, LONGEST_INLINE_VALUE, StoredNode } from "./stored-node.ts";
import { writeDigest, type Digest } from "./stored-node.ts";

const HEADER_BYTES = 10;
const ID_BYTES = 6;

function readDigest(source: DataView, offset: number, words: number[]): Digest {
  for (let word = 0; word < HASH_WORDS; word++) words.push(source.getInt32(offset + 4 * word, true));
  return words;
}

/** Mask u16, stem length u32, value length + 1 u32 (0 for none), links (id u48, hash), stem, [value hash], value. */
export const NODE_CODEC: Codec<StoredNode> = {
  encode(row) {
    const { stem, value, valueHash, mask, links } = withHashes(row);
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
