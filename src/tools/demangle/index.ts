/* eslint-disable no-restricted-globals -- the demangler is a tool that ships as Wasm, and no contract */

/** Turns a compiler's symbol into the name in the source, and leaves any other name as it is. */
export type Demangle = (name: string) => string;

export const keepName: Demangle = (name) => name;

/** The Wasm file that `createDemangler` takes, as a package path. */
export const DEMANGLER_FILE = "gecko-profiler-demangle/index_bg.wasm";

const MANGLED = /^_{1,2}[ZR]/;
const RUST_HASH = /::h[0-9a-f]{16}$/;
/** A short symbol can stand for a very long name. */
const LONGEST_SYMBOL = 2000;
const LONGEST_NAME = 2000;

/** For Rust's and C++'s symbols. The package's own entry point needs a bundler, so its parts are joined here. */
export async function createDemangler(wasm: Uint8Array): Promise<Demangle> {
  const glue = await import("gecko-profiler-demangle/index_bg.js");
  const imports = { "./index_bg.js": { __wbindgen_init_externref_table: glue.__wbindgen_init_externref_table } };
  const { instance } = await WebAssembly.instantiate(new Uint8Array(wasm), imports);
  glue.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
  return (name) => {
    try {
      const isSymbol = MANGLED.test(name) && name.length <= LONGEST_SYMBOL;
      return (isSymbol ? glue.demangle_any(name).slice(0, LONGEST_NAME) : name).replace(RUST_HASH, "");
    } catch {
      return name;
    }
  };
}
