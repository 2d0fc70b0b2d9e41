import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Random } from "./random.ts";

const WASM_OPT = createRequire(import.meta.url).resolve("binaryen/bin/wasm-opt");
const FEATURES =
  "sign-ext mutable-globals nontrapping-float-to-int bulk-memory bulk-memory-opt multivalue reference-types";

/** A module from Binaryen's generator, which shares no blind spot with ours. Some go through its optimiser too. */
export function binaryenModule(random: Random): Uint8Array {
  const folder = mkdtempSync(path.join(tmpdir(), "tollway-fuzz-"));
  const [input, output] = [path.join(folder, "input"), path.join(folder, "output.wasm")];
  try {
    writeFileSync(input, Uint8Array.from(random.list(2_000, 30_000, () => random.word() & 0xff)));
    const features = ["--mvp-features", ...FEATURES.split(" ").map((name) => `--enable-${name}`)];
    const options = [input, "--translate-to-fuzz", ...features, ...(random.chance(0.3) ? ["-O1"] : []), "-o", output];
    execFileSync(process.execPath, [WASM_OPT, ...options], { stdio: "pipe" });
    return new Uint8Array(readFileSync(output));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
