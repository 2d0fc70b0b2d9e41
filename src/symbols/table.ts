import { equalBytes } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { checkBytes, optionError } from "../common/options.ts";
import { functionName, outlineOf } from "../decode/index.ts";
import type { Program } from "../machine/index.ts";
import type { Place } from "./dwarf/index.ts";
import { codeStartOf, findOutline, fingerprintOf, Symbols } from "./symbols.ts";

/** Symbols, with the place of the code in the module that runs. */
export interface SourceMap {
  readonly symbols: Symbols;
  /** `position` counts from the module's first byte, as an instruction's does. */
  placesAt(position: number): Place[];
}

/** Tests often deploy one build to many chains, so the latest files are not read again. */
const MOST_RECENT = 4;
const recent: { readonly file: Uint8Array; readonly symbols: Symbols }[] = [];
const identities = new WeakMap<Program, { readonly fingerprint: string; readonly codeStart: number }>();

/** The symbols that one chain has been given. They are kept in memory, and are no part of its state. */
export class SymbolTable {
  private readonly byFingerprint = new Map<string, Symbols>();

  get isEmpty(): boolean {
    return this.byFingerprint.size === 0;
  }

  /** Takes symbols for whichever module turns out to have their code. */
  offer(symbols: Symbols): void {
    this.byFingerprint.set(symbols.fingerprint, symbols);
  }

  /** Takes all that another table has, and tells whether any were new. */
  absorb(other: SymbolTable): boolean {
    const fresh = [...other.byFingerprint.values()].filter((symbols) => {
      const known = this.byFingerprint.get(symbols.fingerprint);
      return !known || (known !== symbols && !known.hasLines && symbols.hasLines);
    });
    for (const symbols of fresh) this.offer(symbols);
    return fresh.length > 0;
  }

  /**
   * Takes the symbols of a module that is about to be deployed: those that are given, or else its own DWARF.
   * @throws InputError if those that are given cannot be read, or are of other code.
   */
  add(code: Uint8Array, given: Uint8Array | undefined): void {
    const outline = findOutline(code);
    if (given !== undefined) {
      checkBytes(given, "symbols");
      const symbols = readSymbols(given);
      // The chain itself says what is wrong with code that is no module.
      if (!outline || symbols.fingerprint === fingerprintOf(outline)) return this.offer(symbols);
      throw optionError("symbols", "the symbols are of other code than the module. Take both from one build");
    }
    try {
      if (outline?.customSections.has(".debug_line")) this.offer(readSymbols(code));
    } catch (error) {
      // A fault in a custom section does not make a module invalid.
      if (!(error instanceof InputError)) throw error;
    }
  }

  mapOf(program: Program): SourceMap | undefined {
    if (this.isEmpty) return undefined;
    const { fingerprint, codeStart } = identityOf(program);
    const symbols = this.byFingerprint.get(fingerprint);
    return symbols && { symbols, placesAt: (position) => symbols.placesAt(position - codeStart) };
  }

  /** Returns a function's name from its symbols, or else from the module itself. */
  nameOf(program: Program, index: number): string | undefined {
    const isDefined = program.module.functions[index]?.body !== undefined;
    return (isDefined ? this.mapOf(program)?.symbols.nameOf(index) : undefined) ?? functionName(program.module, index);
  }
}

/** @throws InputError */
export function readSymbols(file: Uint8Array): Symbols {
  const known = recent.find((each) => equalBytes(each.file, file));
  if (known) return known.symbols;
  const symbols = new Symbols(file);
  if (recent.unshift({ file: new Uint8Array(file), symbols }) > MOST_RECENT) recent.pop();
  return symbols;
}

function identityOf(program: Program): { readonly fingerprint: string; readonly codeStart: number } {
  let identity = identities.get(program);
  if (!identity) {
    const { bytes } = program.original;
    const outline = outlineOf(bytes);
    identity = {
      fingerprint: outline ? fingerprintOf(outline) : "",
      codeStart: outline ? codeStartOf(outline, bytes) : 0,
    };
    identities.set(program, identity);
  }
  return identity;
}
