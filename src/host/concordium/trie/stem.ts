import { nibbleAt, packedLength } from "./nibbles.ts";

const NIBBLES_PER_WORD = 8;

/** A run of half-bytes. They are kept eight to a word, so that matching a key or hashing a node takes few steps. */
export class Stem {
  static readonly EMPTY = new Stem(0, []);

  /** The first nibble is the highest of its word, and the bits past the last are zero. */
  private constructor(
    readonly length: number,
    private readonly words: readonly number[],
  ) {}

  /** `from` and `to` count nibbles. */
  static of(bytes: Uint8Array, from: number, to: number): Stem {
    return Stem.build(to - from, (position) => wordOf(bytes, from + position));
  }

  private static build(length: number, wordAt: (position: number) => number): Stem {
    if (length === 0) return Stem.EMPTY;
    const words = new Array<number>(Math.ceil(length / NIBBLES_PER_WORD));
    for (let index = 0; index < words.length; index++) words[index] = wordAt(index * NIBBLES_PER_WORD);
    words[words.length - 1] &= -1 << (4 * (-length & 7));
    return new Stem(length, words);
  }

  at(position: number): number {
    return this.wordAt(position) >>> 28;
  }

  slice(from: number, to = this.length): Stem {
    return Stem.build(to - from, (position) => this.wordAt(from + position));
  }

  concat(rest: Stem): Stem {
    return Stem.build(this.length + rest.length, (at) => this.wordAt(at) | rest.wordAt(at - this.length));
  }

  followedBy(nibble: number): Stem {
    return this.concat(new Stem(1, [nibble << 28]));
  }

  /** How many of its first nibbles are also those of `bytes` from nibble `from` to nibble `to`. */
  commonLength(bytes: Uint8Array, from: number, to: number): number {
    const most = Math.min(this.length, to - from);
    for (let position = 0; position < most; position += NIBBLES_PER_WORD) {
      const difference = this.words[position >> 3] ^ wordOf(bytes, from + position);
      if (difference !== 0) return Math.min(most, position + (Math.clz32(difference) >> 2));
    }
    return most;
  }

  /** Writes two nibbles to a byte, and a zero after an odd one. Gives the offset after them. */
  packInto(target: DataView, offset: number): number {
    const end = offset + packedLength(this.length);
    let [at, index] = [offset, 0];
    for (; at + 4 <= end; at += 4) target.setInt32(at, this.words[index++]);
    for (let shift = 24; at < end; shift -= 8) target.setUint8(at++, this.words[index] >>> shift);
    return end;
  }

  packed(): Uint8Array {
    const bytes = new Uint8Array(packedLength(this.length));
    this.packInto(new DataView(bytes.buffer), 0);
    return bytes;
  }

  /** The eight nibbles from any position, with zeros for those outside the stem. */
  private wordAt(position: number): number {
    const { words } = this;
    const index = position >> 3;
    const shift = 4 * (position & 7);
    const first = index >= 0 && index < words.length ? words[index] : 0;
    const second = index >= -1 && index + 1 < words.length ? words[index + 1] : 0;
    return shift === 0 ? first : (first << shift) | (second >>> (32 - shift));
  }
}

/** The eight nibbles from a position, with zeros for those past the end. */
function wordOf(bytes: Uint8Array, position: number): number {
  const at = position >>> 1;
  let word = 0;
  if (at + 4 < bytes.length) {
    word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return position & 1 ? (word << 4) | (bytes[at + 4] >> 4) : word;
  }
  for (let next = position; next < position + NIBBLES_PER_WORD; next++) {
    word = (word << 4) | (next < 2 * bytes.length ? nibbleAt(bytes, next) : 0);
  }
  return word;
}
