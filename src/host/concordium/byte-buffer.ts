import { NO_BYTES } from "../../common/bytes.ts";

/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_COPY = 48;

export function copyBytes(target: Uint8Array, at: number, source: Uint8Array, start: number, length: number): void {
  if (length > SHORT_COPY) target.set(length === source.length ? source : source.subarray(start, start + length), at);
  else for (let index = 0; index < length; index++) target[at + index] = source[start + index];
}

/** Bytes that can grow. Those that it starts with are borrowed, and are copied before the first change. */
export class ByteBuffer {
  length: number;
  owned = false;

  /** `bytes` may run past `length`. */
  constructor(
    public bytes = NO_BYTES,
    length = bytes.length,
  ) {
    this.length = length;
  }

  /** Truncates, or extends with zeros. */
  resize(length: number): void {
    if (!this.owned || length > this.bytes.length) {
      const fresh = length === 0 ? NO_BYTES : new Uint8Array(Math.max(length, this.owned ? 2 * this.length : 0));
      copyBytes(fresh, 0, this.bytes, 0, Math.min(length, this.length));
      this.bytes = fresh;
      this.owned = true;
    } else {
      for (let index = this.length; index < length; index++) this.bytes[index] = 0;
    }
    this.length = length;
  }

  write(offset: number, source: Uint8Array, start = 0, length = source.length): void {
    this.resize(Math.max(this.length, offset + length));
    copyBytes(this.bytes, offset, source, start, length);
  }

  append(source: Uint8Array): void {
    this.write(this.length, source);
  }

  /** The contents, for keeping. The buffer must not be changed afterwards. */
  finish(): Uint8Array {
    return this.length === this.bytes.length ? this.bytes : this.bytes.slice(0, this.length);
  }
}
