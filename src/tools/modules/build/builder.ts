import type { ChainDefinition } from "../../../chain/index.ts";
import { InputError } from "../../../common/errors.ts";
import { printable } from "../../../common/text.ts";

const MOST_LINES_SHOWN = 200;

export interface BuildRequest {
  /** The path of the source, as the user gave it. */
  readonly file: string;
  /** Builds for the chain's earlier interface. */
  readonly legacy: boolean;
  /** These go to the compiler after Tollway's own. */
  readonly compilerFlags: readonly string[];
}

export interface Build {
  readonly code: Uint8Array;
  /** The ABI as JSON text, where the build works one out. */
  readonly abi?: string;
  /** Bare Wasm with the same code section as `code`, and with its names and DWARF. */
  readonly debug?: Uint8Array;
  readonly warnings?: readonly string[];
}

export interface Builder {
  readonly chain: ChainDefinition;
  /** The name that the source has in a starter. The builder takes any file with the same extension. */
  readonly source: string;
  readonly hasLegacy?: boolean;
  /** The name of the module, if it is not the source's name with the extension `.wasm`. */
  readonly output?: string;
  /** @throws SourceError, or an InputError that says what to install. */
  build(request: BuildRequest): Build;
}

/** A contract that breaks its chain's rules or does not compile. */
export class SourceError extends InputError {
  override readonly name = "SourceError";
  readonly lines: readonly string[];

  constructor(problems: readonly string[]) {
    const shown = problems.slice(0, MOST_LINES_SHOWN).map((line) => printable(line.replaceAll("\t", "  ")));
    if (problems.length > shown.length) shown.push(`and ${problems.length - shown.length} more`);
    super(shown.join("\n"));
    this.lines = shown;
  }
}
