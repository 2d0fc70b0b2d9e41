import type { TableType } from "../decode/index.ts";
import { Trap } from "./halt.ts";
import type { Word } from "./words.ts";

const MOST_REMEMBERED_SLOTS = 1 << 16;

/** Indexes and counts are words, and count as unsigned. A method that traps does so before it writes. */
export class Table {
  elements: Word[];
  /** For translated code: the type that a call through each slot last passed its checks with, and the code that it ran. */
  readonly slotTypes: unknown[] = [null];
  readonly slotCodes: unknown[] = [null];
  private readonly maximum: number;
  /** What `reset` goes back to. It is the same array as `elements` until the first write. */
  private baseline: Word[] | undefined;

  /** It will not grow past `elementLimit`, whatever the type's maximum. */
  constructor(
    readonly type: TableType,
    elementLimit: number,
  ) {
    this.elements = Array.from({ length: type.minimum }, () => null);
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
    const elements = this.writable(0, 0);
    for (let left = count; left > 0; left--) elements.push(value);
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
    this.baseline = this.elements;
  }

  reset(): void {
    if (!this.baseline || this.elements === this.baseline) return;
    this.elements = this.baseline;
    this.slotTypes.fill(null);
  }

  private check(index: number, count: number): void {
    if (!this.holds(index, count)) throw new Trap("table");
  }

  private writable(index: number, count: number): Word[] {
    this.slotTypes.fill(null, index, index + count);
    if (this.elements === this.baseline) this.elements = this.baseline.slice();
    return this.elements;
  }
}
