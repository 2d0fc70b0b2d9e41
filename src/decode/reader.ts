import { decodeUtf8 } from "../common/bytes.ts";
import { Finding } from "./problems.ts";

/** A cursor over part of a module. Positions count from the module's first byte. */
export class Reader {
  /** The high half of the last 64-bit number read. */
  high = 0;

  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
    readonly end = bytes.length,
  ) {}

  get remaining(): number {
    return this.end - this.position;
  }

  malformed(cause: string, position = this.position): never {
    throw new Finding("malformed", position, cause);
  }

  byte(): number {
    if (this.position >= this.end) this.malformed("the bytes end too soon");
    return this.bytes[this.position++];
  }

  peek(): number {
    const byte = this.byte();
    this.position--;
    return byte;
  }

  unsigned(): number {
    const first = this.byte();
    if (first < 0x80) return first;
    let value = first & 0x7f;
    for (let shift = 7; ; shift += 7) {
      const byte = this.byte();
      if (shift === 28 && byte > 0x0f) this.tooLarge(32);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
  }

  signed32(): number {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return (value << (25 - shift)) >> (25 - shift);
    }
    const last = this.byte();
    if (last > 0x07 && (last < 0x78 || last > 0x7f)) this.tooLarge(32);
    return value | (last << 28);
  }

  /** Gives the low half, and leaves the other in `high`. */
  signed64(): number {
    let low = 0;
    let high = 0;
    for (let shift = 0; ;) {
      const byte = this.byte();
      if (shift === 63 && byte !== 0 && byte !== 0x7f) this.tooLarge(64);
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      shift += 7;
      if (byte >= 0x80) continue;
      if (byte & 0x40 && shift < 64) {
        if (shift < 32) low |= -1 << shift;
        high |= shift < 32 ? -1 : -1 << (shift - 32);
      }
      this.high = high;
      return low;
    }
  }

  /** Four bytes, little-endian. */
  word(): number {
    return this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24);
  }

  /** The length of a list. Each item takes a byte or more, so this is checked before anything is allocated. */
  count(): number {
    const start = this.position;
    const count = this.unsigned();
    if (count > this.remaining) this.malformed(`a length of ${count} runs past the end`, start);
    return count;
  }

  /** Steps over bytes that follow their length, and gives a reader for them. */
  sized(): Reader {
    const length = this.count();
    this.position += length;
    return new Reader(this.bytes, this.position - length, this.position);
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.position, this.end);
  }

  name(): string {
    const text = this.sized();
    return decodeUtf8(text.rest()) ?? text.malformed("a name is not UTF-8");
  }

  private tooLarge(bits: number): never {
    this.malformed(`a number is too long, or too large for ${bits} bits`, this.position - 1);
  }
}
