import { PAGE_BYTES, type Size } from "../decode/index.ts";
import { Trap } from "./halt.ts";

/** Writes are tracked in blocks of 2^10 bytes. */
export const BLOCK_SHIFT = 10;
/** A mark stands for its block and the next, so it covers at least this many bytes from the address marked. */
export const BLOCK_BYTES = 1 << BLOCK_SHIFT;

const BLOCKS_PER_PAGE = PAGE_BYTES / BLOCK_BYTES;
/** With the typed array that holds it. */
const BYTES_PER_SAVED_BLOCK = BLOCK_BYTES + 256;
/** Above this many pages, growth copies only the blocks that are not known to be zero. */
const MOST_COPIED_PAGES = 64;
/** Most contracts grow by a page or two in every call, to start their allocator. */
const SPARE_PAGES = 2;
/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_COPY = 48;
/** And below this many it is quicker than a call of the built-in `fill` or `copyWithin`. */
const SHORT_MOVE = 24;

/** A linear memory that remembers which blocks were written, so that a reset costs no more than the call did. */
export class Memory {
  pages: number;
  /** Covers exactly the current size, so that its own range check is Wasm's. It is replaced on growth. */
  view: DataView;
  /** May run past the current size, and is replaced on growth. Index it only inside a checked range. */
  bytes: Uint8Array;
  /** One mark for each block written since the baseline. */
  readonly dirty: Uint8Array;
  readonly maximumPages: number;

  /** The marks, eight at a time. No run of ones and zeros reads as a float that is zero, unless all are zero. */
  private readonly dirtyInEights: Float64Array;
  private views: DataView[] = [];
  private baselinePages: number;
  private isSealed = false;
  /** By block; a missing one is all zeros. */
  private readonly baseline = new Map<number, Uint8Array>();

  /** It will not grow past `pageLimit`, whatever the type's maximum. */
  constructor(
    readonly type: Size,
    pageLimit: number,
  ) {
    this.pages = this.baselinePages = type.minimum;
    this.maximumPages = Math.max(type.minimum, Math.min(type.maximum ?? pageLimit, pageLimit));
    this.bytes = new Uint8Array(Math.min(this.pages + SPARE_PAGES, this.maximumPages) * PAGE_BYTES);
    this.view = this.viewOf(this.pages);
    this.dirty = new Uint8Array(this.maximumPages * BLOCKS_PER_PAGE);
    this.dirtyInEights = new Float64Array(this.dirty.buffer);
  }

  get size(): number {
    return this.pages * PAGE_BYTES;
  }

  /** The bytes that it keeps. */
  get footprint(): number {
    return this.bytes.length + this.dirty.length + this.baseline.size * BYTES_PER_SAVED_BLOCK;
  }

  canGrow(pages: number): boolean {
    return this.pages + pages <= this.maximumPages;
  }

  /** The growth must be possible. */
  grow(pages: number): void {
    const needed = this.pages + pages;
    if (needed * PAGE_BYTES > this.bytes.length) {
      const larger = new Uint8Array(Math.min(2 * needed, this.maximumPages) * PAGE_BYTES);
      this.copyInto(larger);
      [this.bytes, this.views] = [larger, []];
    }
    this.resize(needed);
  }

  /** Here and below, addresses and lengths are words, and count as unsigned. */
  holds(address: number, length: number): boolean {
    return (address >>> 0) + (length >>> 0) <= this.size;
  }

  /** @throws Trap, as do the methods below, before anything is written. */
  check(address: number, length: number): void {
    if (!this.holds(address, length)) throw new Trap("memory");
  }

  /** A copy, which the caller may keep. */
  read(address: number, length: number): Uint8Array {
    this.check(address, length);
    return this.bytes.slice(address, address + length);
  }

  /** No copy: it is for reading only, and only until the contract runs on. */
  peek(address: number, length: number): Uint8Array {
    this.check(address, length);
    return this.bytes.subarray(address, address + length);
  }

  write(address: number, source: Uint8Array, start = 0, length = source.length - start): void {
    this.claim(address, length);
    const { bytes } = this;
    if (length > SHORT_COPY)
      bytes.set(length === source.length ? source : source.subarray(start, start + length), address);
    else for (let index = 0; index < length; index++) bytes[address + index] = source[start + index];
  }

  fill(address: number, value: number, length: number): void {
    this.claim(address, length);
    const { bytes } = this;
    if (length > SHORT_MOVE) bytes.fill(value, address, address + length);
    else for (let index = 0; index < length; index++) bytes[address + index] = value;
  }

  copy(target: number, source: number, length: number): void {
    this.check(source, length);
    this.claim(target, length);
    const { bytes } = this;
    if (length > SHORT_MOVE) bytes.copyWithin(target, source, source + length);
    else if (target < source)
      for (let index = 0; index < length; index++) bytes[target + index] = bytes[source + index];
    else for (let index = length - 1; index >= 0; index--) bytes[target + index] = bytes[source + index];
  }

  /** Checks a range and marks it as written. Whoever writes through `view` or `bytes` must call this first. */
  claim(address: number, length: number): void {
    this.check(address, length);
    for (let at = address; at < address + length; at += BLOCK_BYTES) this.dirty[at >>> BLOCK_SHIFT] = 1;
  }

  /** Makes the present size and contents what `reset` goes back to. */
  seal(): void {
    this.forEachWrittenRun((first, end) => {
      for (let block = first; block < end; block++) {
        this.baseline.set(block, this.bytes.slice(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES));
      }
    });
    this.baselinePages = this.pages;
    this.isSealed = true;
  }

  reset(): void {
    this.forEachWrittenRun(this.restore);
    if (this.pages !== this.baselinePages) this.resize(this.baselinePages);
  }

  private copyInto(larger: Uint8Array): void {
    const { bytes, dirty, size } = this;
    const copy = (start: number, length: number): void =>
      larger.set(bytes.subarray(start, Math.min(start + length, size)), start);
    if (!this.isSealed || this.pages <= MOST_COPIED_PAGES) return copy(0, size);
    for (const block of this.baseline.keys()) copy(block * BLOCK_BYTES, BLOCK_BYTES);
    const marks = dirty.subarray(0, this.pages * BLOCKS_PER_PAGE);
    for (let first = marks.indexOf(1), end; first >= 0; first = marks.indexOf(1, end)) {
      for (end = first; marks[end] === 1;) end++;
      copy(first * BLOCK_BYTES, (end + 1 - first) * BLOCK_BYTES);
    }
  }

  private readonly restore = (first: number, end: number): void => {
    this.bytes.fill(0, first * BLOCK_BYTES, end * BLOCK_BYTES);
    for (let block = first; block < end; block++) {
      const contents = this.baseline.get(block);
      if (contents) this.bytes.set(contents, block * BLOCK_BYTES);
    }
  };

  /** Visits each run of blocks that may have been written, and clears the marks. */
  private forEachWrittenRun(visit: (first: number, end: number) => void): void {
    const { dirty, dirtyInEights } = this;
    const blocks = this.pages * BLOCKS_PER_PAGE;
    for (let eight = 0; eight < blocks >> 3; eight++) {
      while (dirtyInEights[eight] !== 0) {
        let first = eight << 3;
        while (dirty[first] === 0) first++;
        let end = first;
        while (end < blocks && dirty[end] !== 0) dirty[end++] = 0;
        visit(first, Math.min(end + 1, blocks));
      }
    }
  }

  private resize(pages: number): void {
    this.pages = pages;
    this.view = this.viewOf(pages);
  }

  private viewOf(pages: number): DataView {
    return (this.views[pages] ??= new DataView(this.bytes.buffer, 0, pages * PAGE_BYTES));
  }
}
