import { fromHex, toHex } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { bigEndian32 } from "../binary.ts";
import { ByteBuffer } from "../byte-buffer.ts";
import { Freeze, LONGEST_INLINE_STEM } from "./freeze.ts";
import { Generation } from "./generation.ts";
import { bytesOf, digestOf, hashValue, withHashes } from "./hashes.ts";
import { nibblesOf, packedLength } from "./nibbles.ts";
import { Entry, Node } from "./node.ts";
import { Stem } from "./stem.ts";
import type { TrieStore } from "./store.ts";
import { DIGEST_BYTES, LINK_WORDS, LONGEST_INLINE_VALUE } from "./stored-node.ts";

const HAS_VALUE = 0x40;
const LONG_STEM = 0x80;
const LONGEST_KEY_NIBBLES = 2 ** 28;
const ROOT_HASH_OFFSET = 5;

/** The state file of cargo-concordium: the nodes, breadth first. */
export function writeStateFile(store: TrieStore): Uint8Array {
  const { root, hash } = store.head;
  const file = new ByteBuffer(Uint8Array.of(root === 0 ? 0 : 1));
  const queue = root === 0 ? [] : [{ id: root, parent: 0, hash: fromHex(hash) }];
  for (const [index, { id, parent, hash }] of queue.entries()) {
    const { stem, value, valueHash, mask, links } = withHashes(store.node(id));
    const isLong = stem.length > LONGEST_INLINE_STEM;
    file.append(bigEndian32(index - parent));
    file.append(hash);
    file.append(Uint8Array.of((value ? HAS_VALUE : 0) | (isLong ? LONG_STEM : stem.length)));
    if (isLong) file.append(bigEndian32(stem.length));
    file.append(stem.packed());
    if (value) {
      file.append(bigEndian32(value.length));
      if (value.length > LONGEST_INLINE_VALUE) file.append(bytesOf(valueHash ?? digestOf(hashValue(value))));
      file.append(value);
    }
    file.append(Uint8Array.of(links.length / LINK_WORDS, ...nibblesOf(mask)));
    for (let link = 0; link < links.length; link += LINK_WORDS) {
      queue.push({ id: links[link], parent: index, hash: bytesOf(links, link + 1) });
    }
  }
  return file.finish();
}

/**
 * Replaces the state, and works out every hash afresh.
 * @throws InputError, after which the caller must roll back.
 */
export function readStateFile(store: TrieStore, file: Uint8Array): void {
  const generation = new Generation(store);
  generation.deletePrefix(file, 0, 0);
  generation.root = new FileReader(file, generation).read();
  new Freeze(generation).save();
  if (generation.root && toHex(file.subarray(ROOT_HASH_OFFSET, ROOT_HASH_OFFSET + DIGEST_BYTES)) !== store.head.hash) {
    throw new InputError("the state file is damaged: its contents do not give the hash that it states");
  }
}

/** A node that its parent has announced. `depth` is the length in nibbles of the path to its stem. */
interface Place {
  readonly parent: Node | undefined;
  readonly parentIndex: number;
  readonly nibble: number;
  readonly depth: number;
}

class FileReader {
  private position = 0;
  private readonly places: Place[] = [];

  constructor(
    private readonly file: Uint8Array,
    private readonly generation: Generation,
  ) {}

  read(): Node | undefined {
    const first = this.number(1);
    if (first > 1) this.fail("it must start with the byte 00 or 01");
    if (first === 1) this.places.push({ parent: undefined, parentIndex: 0, nibble: 0, depth: 0 });
    let root: Node | undefined;
    for (const [index, place] of this.places.entries()) {
      const node = this.node(index, place);
      if (place.parent) place.parent.attach(place.nibble, node);
      else root = node;
    }
    if (this.position < this.file.length) this.fail("more bytes follow the last node");
    return root;
  }

  private node(index: number, { parentIndex, depth }: Place): Node {
    if (this.number(4) !== index - parentIndex) this.fail("a node names the wrong parent");
    this.take(DIGEST_BYTES);
    const tag = this.number(1);
    const length = tag & LONG_STEM ? this.number(4) : tag & LONGEST_INLINE_STEM;
    const packed = this.take(packedLength(length));
    if (depth + length > LONGEST_KEY_NIBBLES) this.fail(`a key is longer than ${LONGEST_KEY_NIBBLES / 2} bytes`);
    const node = Node.create(this.generation, Stem.of(packed, 0, length));
    if (tag & HAS_VALUE) {
      if ((depth + length) % 2 === 1) this.fail("a key ends in the middle of a byte");
      node.entry = this.entry();
    }
    const nibbles = this.take(this.number(1));
    if (!node.entry && nibbles.length < 2) this.fail("a node has neither a value nor two children");
    nibbles.forEach((nibble, order) => {
      if (nibble > 15 || nibble <= nibbles[order - 1]) this.fail("a node's children are not nibbles in rising order");
      this.places.push({ parent: node, parentIndex: index, nibble, depth: depth + length + 1 });
    });
    return node;
  }

  private entry(): Entry {
    const length = this.number(4);
    if (length > LONGEST_INLINE_VALUE) this.take(DIGEST_BYTES);
    const entry = new Entry();
    entry.append(this.take(length));
    return entry;
  }

  private number(size: number): number {
    return this.take(size).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  private take(length: number): Uint8Array {
    if (length > this.file.length - this.position) this.fail("it ends too soon");
    return this.file.subarray(this.position, (this.position += length));
  }

  private fail(problem: string): never {
    throw new InputError(`this is not a V1 state file of cargo-concordium: ${problem} (at byte ${this.position})`);
  }
}
