import { InputError } from "../../../common/errors.ts";
import { LIMITS } from "./limits.ts";

/** Writes the little-endian forms of values. */
export class Writer {
  private buffer = new Uint8Array(64);
  private length = 0;
  private readonly subject: string;

  constructor(subject: string) {
    this.subject = subject;
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }

  bytes(bytes: Uint8Array): void {
    const start = this.reserve(bytes.length);
    this.buffer.set(bytes, start);
  }

  unsigned(value: number, size: number): void {
    const start = this.reserve(size);
    for (let index = 0, rest = value; index < size; index++, rest = Math.floor(rest / 256)) {
      this.buffer[start + index] = rest % 256;
    }
  }

  /** In two's complement. */
  integer(value: bigint, size: number): void {
    for (let done = 0, rest = value; done < size; done += 4, rest >>= 32n) {
      this.unsigned(Number(BigInt.asUintN(32, rest)), Math.min(4, size - done));
    }
  }

  leb128(value: bigint, signed: boolean): void {
    for (let rest = value; ; rest >>= 7n) {
      const last = rest === (signed ? BigInt.asIntN(7, rest) : BigInt.asUintN(7, rest));
      this.unsigned(Number(rest & 0x7fn) | (last ? 0 : 0x80), 1);
      if (last) return;
    }
  }

  private reserve(size: number): number {
    const start = this.length;
    this.length += size;
    if (this.length > LIMITS.encodedBytes) {
      throw new InputError(`${this.subject} is longer than the limit of ${LIMITS.encodedBytes} bytes`);
    }
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return start;
  }
}
