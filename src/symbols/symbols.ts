import { concatBytes, NO_BYTES, toHex } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { sha256 } from "../common/hash.ts";
import { outlineOf, type Outline } from "../decode/index.ts";
import { Dwarf, type Place } from "./dwarf/index.ts";

const [CODE, DATA] = [10, 11];
/** A chain's envelope puts no more than this before the Wasm. */
const LONGEST_ENVELOPE = 16;

/** What an unstripped build says about its code: the names of its functions, and with DWARF their lines. */
export class Symbols {
  /** Two builds have the same fingerprint if their code and data are the same. */
  readonly fingerprint: string;
  private readonly dwarf: Dwarf | undefined;
  private readonly names: ReadonlyMap<number, string>;

  /** @throws InputError */
  constructor(file: Uint8Array) {
    const outline = findOutline(file);
    if (!outline) throw new InputError("the symbols must be a Wasm binary: an unstripped build of the module");
    const { sections, customSections, functionNames } = outline;
    this.fingerprint = fingerprintOf(outline);
    this.names = functionNames();
    if (customSections.has(".debug_line")) this.dwarf = new Dwarf(customSections, sections.get(CODE)?.length ?? 0);
    else if (this.names.size === 0) {
      throw new InputError("the symbols have neither DWARF nor a name section. Give a build that is not stripped");
    }
  }

  get hasLines(): boolean {
    return this.dwarf !== undefined;
  }

  nameOf(functionIndex: number): string | undefined {
    return this.names.get(functionIndex);
  }

  /** Returns the lines of an instruction, innermost first. `address` counts from the code section's contents. */
  placesAt(address: number): Place[] {
    return this.dwarf?.placesAt(address) ?? [];
  }
}

/** Finds the sections of a module, which may be in its chain's envelope. */
export function findOutline(file: Uint8Array): Outline | undefined {
  for (let start = 0; start <= LONGEST_ENVELOPE; start++) {
    const outline = outlineOf(file.subarray(start));
    if (outline) return outline;
  }
  return undefined;
}

/** The data counts, since a change that moves lines may show only in the text of panics. */
export function fingerprintOf({ sections }: Outline): string {
  return toHex(concatBytes([CODE, DATA].map((id) => sha256(sections.get(id) ?? NO_BYTES))));
}

/** Returns undefined for a file that is no module. */
export function fingerprintOfFile(file: Uint8Array): string | undefined {
  const outline = findOutline(file);
  return outline && fingerprintOf(outline);
}

export function codeStartOf({ sections }: Outline, moduleBytes: Uint8Array): number {
  return (sections.get(CODE)?.byteOffset ?? 0) - moduleBytes.byteOffset;
}
