// What a careful user of V8's own Wasm would do: put gas into the module, and restore one instance before each call.
import { spawnSync } from "node:child_process";
import { PAGE_BYTES } from "../../src/decode/index.ts";

const INSTRUMENT = "bench/peers/instrument/run";
const GAS_LIMIT = 10n ** 12n;

/** Returns the module with gas in it, by the crate wasm-instrument. */
export function instrument(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const { status, stdout, stderr } = spawnSync(INSTRUMENT, { input: bytes, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${INSTRUMENT} failed: ${stderr}`);
  return new Uint8Array(stdout);
}

/** Takes an instance of such a module that has not run yet, and returns the function that makes it so again. */
export function restorerOf(exports: WebAssembly.Exports, memory: WebAssembly.Memory): () => void {
  const global = (name: string): WebAssembly.Global => exports[name] as WebAssembly.Global;
  const saved = Object.keys(exports)
    .filter((name) => name.startsWith("restore-"))
    .map((name) => ({ global: global(name), value: global(name).value }));
  const [gas, pages] = [global("gas"), global("restore-pages")];
  const image = new Uint8Array(memory.buffer).slice();
  let bytes = new Uint8Array(memory.buffer);
  return () => {
    if (bytes.length === 0) bytes = new Uint8Array(memory.buffer);
    bytes.set(image);
    bytes.fill(0, image.length, pages.value * PAGE_BYTES);
    for (const each of saved) each.global.value = each.value;
    gas.value = GAS_LIMIT;
  };
}
