import { sha256ByteString, sha256HexOfText } from "../../../common/hash.ts";
import { copyBytes } from "../byte-buffer.ts";
import { lowestOf, packedLength, packStem } from "./nibbles.ts";
import { DIGEST_BYTES, HASH_WORDS, LINK_WORDS, type Digest, type StoredNode } from "./stored-node.ts";

export const EMPTY_STATE_HASH = sha256HexOfText("empty contract state");

// Making an array, or even a view, takes about as long as hashing it. So short inputs share one, with a view by length.
const SCRATCH_BYTES = 1024;
const scratch = new Uint8Array(SCRATCH_BYTES);
const scratchWords = new DataView(scratch.buffer);
const views = new Array<Uint8Array | undefined>(SCRATCH_BYTES + 1).fill(undefined);
const NO_CHILDREN_HASH = sha256ByteString(new Uint8Array(2));

function inputOf(length: number): Uint8Array {
  return length > SCRATCH_BYTES ? new Uint8Array(length) : (views[length] ??= scratch.subarray(0, length));
}

export function hashValue(value: Uint8Array): Digest {
  const { length } = value;
  const input = inputOf(8 + length);
  for (let index = 0; index < 4; index++) {
    input[index] = 0;
    input[7 - index] = length >>> (8 * index);
  }
  copyBytes(input, 8, value, 0, length);
  return sha256ByteString(input);
}

export function hashChildren(mask: number, links: readonly number[]): Digest {
  if (mask === 0) return NO_CHILDREN_HASH;
  scratchWords.setUint16(0, links.length / LINK_WORDS);
  let offset = 2;
  for (let rest = mask, link = 0; rest !== 0; rest &= rest - 1, link += LINK_WORDS) {
    scratch[offset++] = lowestOf(rest);
    for (let word = 1; word <= HASH_WORDS; word++, offset += 4) scratchWords.setInt32(offset, links[link + word]);
  }
  return sha256ByteString(inputOf(offset));
}

/** What a node's hash is taken of, valid until the next hash. The node must have both of its digests. */
export function nodeInput({ stem, value, valueHash, childrenHash }: StoredNode): Uint8Array {
  const start = value ? 1 + DIGEST_BYTES : 1;
  const input = inputOf(start + 8 + packedLength(stem.length) + DIGEST_BYTES);
  input[0] = value ? 1 : 0;
  if (value) writeDigest(valueHash, input, 1);
  for (let index = 0; index < 4; index++) {
    input[start + index] = stem.length >>> (8 * index);
    input[start + 4 + index] = 0;
  }
  writeDigest(childrenHash, input, packStem(stem, input, start + 8));
  return input;
}

function writeDigest(digest: Digest, target: Uint8Array, offset: number): void {
  for (let index = 0; index < DIGEST_BYTES; index++) target[offset + index] = digest.charCodeAt(index);
}

export function setLink(links: number[], link: number, id: number, hash: Digest): void {
  links[link] = id;
  for (let at = 0; at < DIGEST_BYTES; at += 4) {
    links[++link] =
      (hash.charCodeAt(at) << 24) |
      (hash.charCodeAt(at + 1) << 16) |
      (hash.charCodeAt(at + 2) << 8) |
      hash.charCodeAt(at + 3);
  }
}

export function linkedHash(links: readonly number[], link: number): Uint8Array {
  for (let word = 0; word < HASH_WORDS; word++) scratchWords.setInt32(4 * word, links[link + 1 + word]);
  return scratch.slice(0, DIGEST_BYTES);
}
