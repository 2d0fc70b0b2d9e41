import { decodeUtf8 } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";

/** Reads the little-endian forms that schemas and their values share. */
export class Reader {
  offset = 0;
  private readonly source: Uint8Array;
  private readonly subject: () => string;

  /** `subject` names what is being read, for the start of an error message. */
  constructor(source: Uint8Array, subject: () => string) {
    this.source = source;
    this.subject = subject;
  }

  get remaining(): number {
    return this.source.length - this.offset;
  }

  fail(problem: string, offset = this.offset): never {
    throw new InputError(`${this.subject()}, at byte ${offset}: ${problem}`);
  }

  bytes(length: number, what: string): Uint8Array {
    return this.source.subarray(this.advance(length, what), this.offset);
  }

  /** Exact up to 2^53, which is more than any length that can be met. */
  unsigned(size: number, what: string): number {
    const start = this.advance(size, what);
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + this.source[start + index];
    return value;
  }

  /** `size` is a multiple of 4. */
  bigUnsigned(size: number, what: string): bigint {
    this.offset = this.advance(size, what);
    let value = 0n;
    for (let shift = 0n; shift < 8 * size; shift += 32n) value |= BigInt(this.unsigned(4, what)) << shift;
    return value;
  }

  /** One byte, as an index into `choices`. */
  choice<Choice>(choices: readonly Choice[], what: string): Choice {
    const tag = this.unsigned(1, what);
    return tag < choices.length ? choices[tag] : this.fail(`${tag} is not ${what}`, this.offset - 1);
  }

  text(lengthSize: number, what: string): string {
    const start = this.offset;
    const bytes = this.bytes(this.unsigned(lengthSize, what), what);
    return decodeUtf8(bytes) ?? this.fail(`${what} is not UTF-8`, start);
  }

  private advance(length: number, what: string): number {
    if (length > this.remaining) {
      this.fail(`${what} needs ${length} ${length === 1 ? "byte" : "bytes"}, with ${this.remaining} left`);
    }
    this.offset += length;
    return this.offset - length;
  }
}
