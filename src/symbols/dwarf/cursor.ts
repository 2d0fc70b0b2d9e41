import { decodeUtf8Leniently, NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";

const LONGEST_TEXT = 4096;
/** Compilers' output takes less than one step for each of its bytes. */
const STEPS_PER_BYTE = 16;

export function damaged(cause: string): never {
  throw new InputError(`the DWARF of the symbols cannot be read: ${cause}. Build them again`);
}

/** A module's `.debug_*` sections. Their parts can point at each other, so all reading draws on one budget. */
export class DebugSections {
  private stepsLeft: number;

  constructor(
    private readonly byName: ReadonlyMap<string, Uint8Array>,
    readonly codeBytes: number,
  ) {
    this.stepsLeft = STEPS_PER_BYTE * [...byName.values()].reduce((sum, { length }) => sum + length, codeBytes);
  }

  spend(steps: number): void {
    if ((this.stepsLeft -= steps) < 0) damaged("it describes far more than its size allows");
  }

  at(name: string, offset: number): Cursor {
    return new Cursor(this, this.byName.get(`.debug_${name}`) ?? NO_BYTES, offset);
  }

  /** Marks a range of the code. A linker moves the ranges of code that it has dropped to 0, or past the end. */
  paint(marks: Int32Array, start: number, end: number, mark: number): void {
    if (start <= 0 || end <= start || end > this.codeBytes) return;
    this.spend((end - start) >> 4);
    marks.fill(mark, start, end);
  }
}

/** Reads DWARF's numbers, which are little-endian. One beyond 53 bits loses precision, and none that is used is. */
export class Cursor {
  constructor(
    private readonly sections: DebugSections,
    private readonly bytes: Uint8Array,
    public position: number,
    readonly end = bytes.length,
  ) {}

  get isDone(): boolean {
    return this.position >= this.end;
  }

  byte(): number {
    if (!(this.position >= 0 && this.position < this.end)) damaged("a section ends too soon");
    this.sections.spend(1);
    return this.bytes[this.position++];
  }

  fixed(size: number): number {
    let value = 0;
    for (let at = 0; at < size; at++) value += this.byte() * 256 ** at;
    return value;
  }

  unsigned(): number {
    return this.leb(false);
  }

  signed(): number {
    return this.leb(true);
  }

  /** Steps over some bytes, and returns a cursor for them. */
  take(length: number): Cursor {
    if (length > this.end - this.position) damaged("a length runs past the end of its section");
    this.position += length;
    return new Cursor(this.sections, this.bytes, this.position - length, this.position);
  }

  /** Takes a unit, which starts with its length. */
  unit(): Cursor {
    const length = this.fixed(4);
    return length === 0xffffffff ? damaged("it is in the 64-bit format") : this.take(length);
  }

  text(): string {
    const start = this.position;
    while (this.byte() !== 0);
    return decodeUtf8Leniently(this.bytes.subarray(start, Math.min(this.position - 1, start + LONGEST_TEXT)));
  }

  private leb(isSigned: boolean): number {
    for (let value = 0, scale = 1; scale < 2 ** 140; scale *= 128) {
      const byte = this.byte();
      if (byte < 0x80) return value + (isSigned && byte & 0x40 ? byte - 0x80 : byte) * scale;
      value += (byte & 0x7f) * scale;
    }
    return damaged("a number is too long");
  }
}
