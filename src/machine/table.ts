import type { TableType } from "../decode/index.ts";
import { Trap } from "./halt.ts";
import type { Word } from "./words.ts";

/** Indexes and counts are words, and count as unsigned. A method that traps does so before it writes. */
export class Table {
  elements: Word[];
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
    this.writable()[index] = value;
  }

  canGrow(count: number): boolean {
    return this.elements.length + count <= this.maximum;
  }

  /** The growth must be possible. */
  grow(count: number, value: Word): void {
    const elements = this.writable();
    for (let left = count; left > 0; left--) elements.push(value);
  }

  fill(index: number, value: Word, count: number): void {
    this.check(index, count);
    this.writable().fill(value, index, index + count);
  }

  write(index: number, values: readonly Word[]): void {
    this.check(index, values.length);
    const elements = this.writable();
    for (let offset = 0; offset < values.length; offset++) elements[index + offset] = values[offset];
  }

  seal(): void {
    this.baseline = this.elements;
  }

  reset(): void {
    if (this.baseline) this.elements = this.baseline;
  }

  private check(index: number, count: number): void {
    if (!this.holds(index, count)) throw new Trap("table");
  }

  private writable(): Word[] {
    if (this.elements === this.baseline) this.elements = this.baseline.slice();
    return this.elements;
  }
}
