import { sha256HexOfText, sha256Words } from "../../../common/hash.ts";
import { copyBytes } from "../byte-buffer.ts";
import { countOf, lowestOf, packedLength } from "./nibbles.ts";
import {
  DIGEST_BYTES,
  HASH_WORDS,
  LINK_WORDS,
  linkOf,
  writeDigest,
  type Digest,
  type StoredNode,
} from "./stored-node.ts";

export const EMPTY_STATE_HASH = sha256HexOfText("empty contract state");

const SCRATCH_BYTES = 1024;

/** Making an array, or even a view, takes about as long as hashing it. So short inputs share one, with a view by length. */
class Scratch {
  readonly bytes = new Uint8Array(SCRATCH_BYTES);
  readonly view = new DataView(this.bytes.buffer);
  private readonly prefixes = new Array<Uint8Array | undefined>(SCRATCH_BYTES + 1).fill(undefined);

  inputOf(length: number): Uint8Array {
    return length > SCRATCH_BYTES ? new Uint8Array(length) : (this.prefixes[length] ??= this.bytes.subarray(0, length));
  }

  viewOf(input: Uint8Array): DataView {
    return input.length > SCRATCH_BYTES ? new DataView(input.buffer) : this.view;
  }
}

/** A node's input is put together while its parts are hashed. */
const [ofNode, ofPart] = [new Scratch(), new Scratch()];
const NO_CHILDREN_HASH = sha256Words(new Uint8Array(2)).slice();

/** Like every digest in a typed array here, it lasts until the next hash. */
export function hashValue(value: Uint8Array): Int32Array {
  const input = ofPart.inputOf(8 + value.length);
  const view = ofPart.viewOf(input);
  view.setUint32(0, 0);
  view.setUint32(4, value.length);
  copyBytes(input, 8, value, 0, value.length);
  return sha256Words(input);
}

function hashChildren(mask: number, links: readonly number[]): Int32Array {
  if (mask === 0) return NO_CHILDREN_HASH;
  const { view } = ofPart;
  view.setUint16(0, countOf(mask));
  let offset = 2;
  for (let rest = mask, link = 0; rest !== 0; rest &= rest - 1, link += LINK_WORDS) {
    view.setUint8(offset, lowestOf(rest));
    offset = writeDigest(view, offset + 1, links, link + 1);
  }
  return sha256Words(ofPart.inputOf(offset));
}

/** What a node's hash is taken of, valid until the next node. The node must have been through `withHashes`. */
export function nodeInput({ stem, value, valueHash, mask, links }: StoredNode): Uint8Array {
  const start = value ? 1 + DIGEST_BYTES : 1;
  const input = ofNode.inputOf(start + 8 + packedLength(stem.length) + DIGEST_BYTES);
  const view = ofNode.viewOf(input);
  view.setUint8(0, value ? 1 : 0);
  if (valueHash) writeDigest(view, 1, valueHash);
  else if (value) writeWords(view, 1, hashValue(value));
  view.setUint32(start, stem.length, true);
  view.setUint32(start + 4, 0);
  writeWords(view, stem.packInto(view, start + 8), hashChildren(mask, links));
  return input;
}

/** Apart from `writeDigest`, so that each sees one kind of array. */
function writeWords(target: DataView, offset: number, words: Int32Array): void {
  for (let word = 0; word < HASH_WORDS; word++) target.setInt32(offset + 4 * word, words[word], true);
}

/** Works out the hashes that a row's links lack, and those below them. It does not recurse, since a trie can be very deep. */
export function withHashes(top: StoredNode): StoredNode {
  if (top.unhashed === 0) return top;
  const waiting = [top];
  for (let index = 0; index < waiting.length; index++) {
    const { unhashed, changedChildren } = waiting[index];
    for (let rest = unhashed; rest !== 0; rest &= rest - 1) {
      const child = (changedChildren as StoredNode[])[lowestOf(rest)];
      if (child.unhashed !== 0) waiting.push(child);
    }
  }
  while (waiting.length > 0) hashChangedChildren(waiting.pop() as StoredNode);
  return top;
}

/** The links may be shared with other versions of the row, so they are copied. */
function hashChangedChildren(row: StoredNode): void {
  const links = row.links.slice();
  for (let rest = row.unhashed; rest !== 0; rest &= rest - 1) {
    const nibble = lowestOf(rest);
    const hash = sha256Words(nodeInput((row.changedChildren as StoredNode[])[nibble]));
    const start = linkOf(row.mask, nibble) + 1;
    for (let word = 0; word < HASH_WORDS; word++) links[start + word] = hash[word];
  }
  row.links = links;
  row.unhashed = 0;
  row.changedChildren = undefined;
}

/** A copy that lasts. */
export function digestOf(words: Int32Array): Digest {
  return [words[0], words[1], words[2], words[3], words[4], words[5], words[6], words[7]];
}

/** Of the digest that stands in `words` from `start`. */
export function bytesOf(words: readonly number[], start = 0): Uint8Array {
  return ofPart.bytes.slice(0, writeDigest(ofPart.view, 0, words, start));
}
