import { InputError } from "../common/errors.ts";
import { checkBytes } from "../common/options.ts";
import type { Global, Memory, Table } from "../machine/index.ts";
import { valueToWords, wordsToValues } from "./values.ts";

/** Access to a linear memory. A range that is not wholly inside it is neither read nor written. */
export interface MemoryAccess {
  /** In bytes. */
  readonly size: number;
  /** Gives a copy. */
  read(address: number, length: number): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
}

/** Unlike the memory's own check, this lets no fraction through and no large number wrap. */
export function liesWithin(start: number, length: number, size: number): boolean {
  return Number.isInteger(start) && Number.isInteger(length) && start >= 0 && length >= 0 && start + length <= size;
}

function checkRange(start: number, length: number, size: number, owner: string): void {
  if (!liesWithin(start, length, size)) throw new InputError(`${length} at ${start} is outside a ${owner} of ${size}`);
}

/** A memory that lasting instances import or export. */
export class WasmMemory implements MemoryAccess {
  /** @internal */
  readonly part: Memory;

  /** @internal */
  constructor(part: Memory) {
    this.part = part;
  }

  get size(): number {
    return this.part.size;
  }

  read(address: number, length: number): Uint8Array {
    checkRange(address, length, this.size, "memory");
    return this.part.read(address, length);
  }

  write(address: number, bytes: Uint8Array): void {
    checkRange(address, checkBytes(bytes, "what is written").length, this.size, "memory");
    this.part.write(address, bytes);
  }

  /** Adds pages of 64 KiB, and tells whether the maximum allowed it. */
  grow(pages: number): boolean {
    const fits = liesWithin(0, pages, Infinity) && this.part.canGrow(pages);
    if (fits) this.part.grow(pages);
    return fits;
  }
}

/** A table that lasting instances import or export. */
export class WasmTable {
  /** @internal */
  readonly part: Table;

  /** @internal */
  constructor(part: Table) {
    this.part = part;
  }

  get length(): number {
    return this.part.elements.length;
  }

  get(index: number): unknown {
    checkRange(index, 1, this.length, "table");
    return wordsToValues([this.part.type.element], [this.part.get(index)])[0];
  }

  set(index: number, value: unknown): void {
    checkRange(index, 1, this.length, "table");
    this.part.set(index, valueToWords(this.part.type.element, value, "the element")[0]);
  }
}

/** A global that lasting instances import or export. */
export class WasmGlobal {
  /** @internal */
  readonly part: Global;

  /** @internal */
  constructor(part: Global) {
    this.part = part;
  }

  get value(): unknown {
    return wordsToValues([this.part.type.type], this.part.words)[0];
  }

  set value(value: unknown) {
    if (!this.part.type.mutable) throw new InputError("the global is immutable");
    this.part.words = valueToWords(this.part.type.type, value, "the global");
  }
}
