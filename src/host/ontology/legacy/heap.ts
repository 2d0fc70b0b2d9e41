import { NO_BYTES, toByteString } from "../../../common/bytes.ts";
import { gas, trap, type Memory } from "../../../machine/index.ts";
import { LIMITS, PRICES } from "../prices.ts";
import type { Layout } from "./layout.ts";

/** Below this many bytes a loop makes a string sooner than a view does. */
const SHORT_TEXT = 12;

/**
 * The VM's allocator and block table, for one call. Every pointer that an import takes is looked up here by its exact
 * address, and one that starts no block reads as empty.
 */
export class Heap {
  private top: number;
  /** This call's blocks, which hide literals at the same address: start to length. */
  private readonly blocks = new Map<number, number>();
  /** Of the blocks whose elements are wider than a byte. */
  private widths: Map<number, number> | undefined;

  constructor(
    readonly memory: Memory,
    private readonly layout: Layout,
  ) {
    this.top = layout.heapStart;
  }

  /**
   * Empty blocks all get an address that starts no other, and leave later blocks where the VM would put them
   * (`VMmemory.Malloc`, `MallocPointer`).
   */
  allocate(length: number, width = 1): number {
    if (length === 0) return this.layout.heapStart | 0;
    const address = this.top + 1;
    if (address + length > this.memory.size) trap(`the host's heap has no room for a block of ${length} bytes`);
    this.top += length;
    this.enter(address, length, width);
    return address;
  }

  enter(address: number, length: number, width = 1): void {
    if (this.blocks.size >= LIMITS.blocks) trap(`a call may make no more than ${LIMITS.blocks} blocks`);
    this.blocks.set(address, length);
    if (width === 1) this.widths?.delete(address);
    else (this.widths ??= new Map()).set(address, width);
  }

  /** Makes a block free of charge, as the host does for a call's arguments. */
  place(bytes: Uint8Array, width = 1): number {
    const address = this.allocate(bytes.length, width);
    if (bytes.length > 0) this.memory.write(address, bytes);
    return address;
  }

  /** The same for a byte string. It may come in pieces, since joining them would take longer than writing them. */
  placeText(pieces: readonly string[]): number {
    let length = 0;
    for (const piece of pieces) length += piece.length;
    const address = this.allocate(length);
    if (length > 0) this.memory.claim(address, length);
    const { bytes } = this.memory;
    let next = address;
    for (const piece of pieces) {
      for (let index = 0; index < piece.length; index++) bytes[next++] = piece.charCodeAt(index);
    }
    return address;
  }

  storeText(pieces: readonly string[]): number {
    const address = this.placeText(pieces);
    gas.charge(PRICES.block + this.recordedLength(address) * PRICES.byte);
    return address;
  }

  store(bytes: Uint8Array, width = 1): number {
    gas.charge(PRICES.block + bytes.length * PRICES.byte);
    return this.place(bytes, width);
  }

  /** In bytes. Traps if the block runs past the memory, as a literal's count can. */
  lengthOf(address: number): number {
    const length = this.recordedLength(address);
    if (length > 0) this.memory.check(address, length);
    return length;
  }

  elementCount(address: number): number {
    return this.recordedLength(address) / (this.widths?.get(address) ?? 1);
  }

  /** Free of charge, and no copy. */
  peek(address: number): Uint8Array {
    const length = this.lengthOf(address);
    return length === 0 ? NO_BYTES : this.memory.peek(address, length);
  }

  /** A copy, which the caller may keep. */
  read(address: number): Uint8Array {
    const length = this.lengthOf(address);
    gas.charge(length * PRICES.byte);
    return length === 0 ? NO_BYTES : this.memory.read(address, length);
  }

  /** The whole block as a byte string. */
  readWhole(address: number): string {
    const length = this.lengthOf(address);
    gas.charge(length * PRICES.byte);
    return this.byteString(address, length);
  }

  /** The block up to its first NUL, as a byte string. */
  readText(address: number): string {
    return this.byteString(address, this.textLength(address));
  }

  haveSameText(left: number, right: number): boolean {
    const length = this.textLength(left);
    if (length !== this.textLength(right)) return false;
    const { bytes } = this.memory;
    for (let index = 0; index < length; index++) if (bytes[left + index] !== bytes[right + index]) return false;
    return true;
  }

  private recordedLength(address: number): number {
    return this.blocks.get(address) ?? this.layout.literals.get(address) ?? 0;
  }

  private textLength(address: number): number {
    const limit = this.lengthOf(address);
    const { bytes } = this.memory;
    let length = 0;
    while (length < limit && bytes[address + length] !== 0) length++;
    gas.charge(length * PRICES.byte);
    return length;
  }

  private byteString(address: number, length: number): string {
    if (length > SHORT_TEXT) return toByteString(this.memory.peek(address, length));
    const { bytes } = this.memory;
    let text = "";
    for (let index = 0; index < length; index++) text += String.fromCharCode(bytes[address + index]);
    return text;
  }
}
