import type { TableType } from "../decode/index.ts";
import { Trap } from "./halt.ts";
import type { Word } from "./words.ts";

const MOST_REMEMBERED_SLOTS = 1 << 16;
/** Writes are tracked in blocks of 2^4 elements. */
const BLOCK_SHIFT = 4;

/** Indexes and counts are words, and count as unsigned. A method that traps does so before it writes. */
export class Table {
  readonly elements: Word[];
  /** For translated code: the type that a call through each slot last passed its checks with, and the code that it ran. */
  readonly slotTypes: unknown[] = [null];
  readonly slotCodes: unknown[] = [null];
  private readonly maximum: number;
  /** The length that `reset` goes back to, or -1 if it has not been sealed. */
  private baselineLength = -1;
  /** What each block held before it was first written, so that a reset costs no more than the call did. */
  private readonly overwritten = new Map<number, Word[]>();

  /** It will not grow past `elementLimit`, whatever the type's maximum. */
  constructor(
    readonly type: TableType,
    elementLimit: number,
  ) {
    this.elements = new Array<Word>(type.minimum).fill(null);
    this.maximum = Math.max(type.minimum, Math.min(type.maximum ?? elementLimit, elementLimit));
  }

  holds(index: number, count: number): boolean {
    return (index >>> 0) + (count >>> 0) <= this.elements.length;
  }

  get(index: number): Word {
    this.check(index, 1);
    return this.elements[index];
  }

  set(index: number, value: Word): void {
    this.check(index, 1);
    this.writable(index, 1)[index] = value;
  }

  canGrow(count: number): boolean {
    return this.elements.length + count <= this.maximum;
  }

  /** The growth must be possible. */
  grow(count: number, value: Word): void {
    for (let left = count; left > 0; left--) this.elements.push(value);
  }

  cutTo(length: number): void {
    this.writable(length, this.elements.length - length).length = length;
  }

  fill(index: number, value: Word, count: number): void {
    this.check(index, count);
    this.writable(index, count).fill(value, index, index + count);
  }

  write(index: number, values: readonly Word[]): void {
    this.check(index, values.length);
    const elements = this.writable(index, values.length);
    for (let offset = 0; offset < values.length; offset++) elements[index + offset] = values[offset];
  }

  remember(slot: number, type: unknown, code: unknown): void {
    if (slot >= MOST_REMEMBERED_SLOTS) return;
    while (this.slotTypes.length <= slot) for (const list of [this.slotTypes, this.slotCodes]) list.push(null);
    this.slotTypes[slot] = type;
    this.slotCodes[slot] = code;
  }

  seal(): void {
    this.baselineLength = this.elements.length;
    this.overwritten.clear();
  }

  reset(): void {
    const { elements, baselineLength, overwritten, slotTypes } = this;
    if (baselineLength < 0 || (overwritten.size === 0 && elements.length === baselineLength)) return;
    for (const [block, contents] of overwritten) {
      const start = block << BLOCK_SHIFT;
      contents.forEach((element, offset) => (elements[start + offset] = element));
      slotTypes.fill(null, start, start + contents.length);
    }
    overwritten.clear();
    slotTypes.fill(null, baselineLength, elements.length);
    elements.length = baselineLength;
  }

  private check(index: number, count: number): void {
    if (!this.holds(index, count)) throw new Trap("table");
  }

  private writable(index: number, count: number): Word[] {
    this.slotTypes.fill(null, index, index + count);
    const end = Math.min(index + count, this.baselineLength);
    for (let block = index >> BLOCK_SHIFT; block << BLOCK_SHIFT < end; block++) {
      if (this.overwritten.has(block)) continue;
      this.overwritten.set(block, this.elements.slice(block << BLOCK_SHIFT, (block + 1) << BLOCK_SHIFT));
    }
    return this.elements;
  }
}
