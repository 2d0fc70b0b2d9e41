/** These are the options of `buildContract`. */
export interface BuildOptions {
  /** Builds a contract in C for Ontology's 2018 VM. */
  readonly legacy?: boolean;
  /** More flags for Cargo, clang or AssemblyScript's compiler. */
  readonly compilerFlags?: readonly string[];
}

/** This is what `buildContract` returns. */
export interface BuiltContract {
  /** The name of the chain that the source's language is for. */
  readonly chain: string;
  /** The module, ready for `deploy`. */
  readonly code: Uint8Array;
  /** For Go, the ABI as JSON text. The module carries it too. */
  readonly abi?: string;
  /** For Rust and C, bare Wasm with the same code, and with its names and DWARF. */
  readonly debug?: Uint8Array;
  /** What the chain would object to in the module or its source. */
  readonly warnings: readonly string[];
}

/**
 * Compiles a contract with the installed compiler, as `tollway build` does, and returns the module without writing it.
 * `source` is a file in Go, C or AssemblyScript, a Cargo.toml, or a starter's folder. The thread waits for the compiler.
 * @throws InputError with the compiler's messages, or with what to install.
 * @example
 * const { code } = await buildContract("contract.go");
 */
export async function buildContract(source: string, options: BuildOptions = {}): Promise<BuiltContract> {
  // Most programs build nothing, and so never load this.
  const { build, findSource } = await import("./builders.ts");
  return build(findSource(source), options);
}
