import { NO_BYTES } from "../../common/bytes.ts";

/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_COPY = 80;
/** Contracts write a value a few bytes at a time, and each new array costs as much as a hundred of those bytes. */
const FIRST_ROOM = 32;
/** V8 allocates a longer array outside its heap, which takes several times as long. */
const LONGEST_CHEAP_ARRAY = 64;
const SLAB_BYTES = 4096;

let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** A copy that may share its buffer with others, and so keep them alive. It suits what lives no longer than a receipt. */
export function shortLivedCopy(source: Uint8Array, start: number, length: number): Uint8Array {
  if (length === 0) return NO_BYTES;
  const standsAlone = length <= LONGEST_CHEAP_ARRAY || length > SLAB_BYTES;
  return standsAlone ? copyOf(source, start, length) : slabCopy(source, start, length);
}

/** Such a copy takes half as much of V8's heap as a short array with a buffer of its own. */
export function slabCopy(source: Uint8Array, start: number, length: number): Uint8Array {
  if (slabUsed + length > slab.byteLength) [slab, slabUsed] = [new ArrayBuffer(SLAB_BYTES), 0];
  const copy = new Uint8Array(slab, slabUsed, length);
  slabUsed += length;
  copyBytes(copy, 0, source, start, length);
  return copy;
}

function copyOf(source: Uint8Array, start: number, length: number): Uint8Array {
  const copy = new Uint8Array(length);
  copyBytes(copy, 0, source, start, length);
  return copy;
}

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
      const fresh =
        length === 0
          ? NO_BYTES
          : new Uint8Array(Math.max(length, this.owned ? Math.max(2 * this.length, FIRST_ROOM) : 0));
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

  equals(other: Uint8Array): boolean {
    if (other.length !== this.length) return false;
    for (let index = 0; index < other.length; index++) if (other[index] !== this.bytes[index]) return false;
    return true;
  }

  /** The contents, for keeping. The buffer must not be changed afterwards. */
  finish(): Uint8Array {
    return this.length === this.bytes.length ? this.bytes : copyOf(this.bytes, 0, this.length);
  }
}
