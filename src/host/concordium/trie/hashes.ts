import { sha256HexOfText, sha256Words } from "../../../common/hash.ts";
import { copyBytes } from "../byte-buffer.ts";
import { lowestOf, packedLength } from "./nibbles.ts";
import { DIGEST_BYTES, HASH_WORDS, LINK_WORDS, writeDigest, type Digest, type StoredNode } from "./stored-node.ts";

export const EMPTY_STATE_HASH = sha256HexOfText("empty contract state");

// Making an array, or even a view, takes about as long as hashing it. So short inputs share one, with a view by length.
const SCRATCH_BYTES = 1024;
const scratch = new Uint8Array(SCRATCH_BYTES);
const scratchView = new DataView(scratch.buffer);
const views = new Array<Uint8Array | undefined>(SCRATCH_BYTES + 1).fill(undefined);
const NO_CHILDREN_HASH = sha256Words(new Uint8Array(2));

function inputOf(length: number): Uint8Array {
  return length > SCRATCH_BYTES ? new Uint8Array(length) : (views[length] ??= scratch.subarray(0, length));
}

function viewOf(input: Uint8Array): DataView {
  return input.length > SCRATCH_BYTES ? new DataView(input.buffer) : scratchView;
}

export function hashValue(value: Uint8Array): Digest {
  const input = inputOf(8 + value.length);
  const view = viewOf(input);
  view.setUint32(0, 0);
  view.setUint32(4, value.length);
  copyBytes(input, 8, value, 0, value.length);
  return sha256Words(input);
}

export function hashChildren(mask: number, links: readonly number[]): Digest {
  if (mask === 0) return NO_CHILDREN_HASH;
  scratchView.setUint16(0, links.length / LINK_WORDS);
  let offset = 2;
  for (let rest = mask, link = 0; rest !== 0; rest &= rest - 1, link += LINK_WORDS) {
    scratch[offset] = lowestOf(rest);
    offset = writeDigest(scratchView, offset + 1, links, link + 1);
  }
  return sha256Words(inputOf(offset));
}

/** What a node's hash is taken of, valid until the next hash. The node must have both of its digests. */
export function nodeInput({ stem, value, valueHash, childrenHash }: StoredNode): Uint8Array {
  const start = value ? 1 + DIGEST_BYTES : 1;
  const input = inputOf(start + 8 + packedLength(stem.length) + DIGEST_BYTES);
  const view = viewOf(input);
  input[0] = value ? 1 : 0;
  if (value) writeDigest(view, 1, valueHash as Digest);
  view.setUint32(start, stem.length, true);
  view.setUint32(start + 4, 0);
  writeDigest(view, stem.packInto(view, start + 8), childrenHash as Digest);
  return input;
}

export function setLink(links: number[], link: number, id: number, hash: Digest): void {
  links[link] = id;
  for (let word = 0; word < HASH_WORDS; word++) links[link + 1 + word] = hash[word];
}

/** Of the digest that stands in `words` from `start`. */
export function bytesOf(words: readonly number[], start = 0): Uint8Array {
  return scratch.slice(0, writeDigest(scratchView, 0, words, start));
}
