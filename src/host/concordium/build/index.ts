// Builds a contract in Rust with plain Cargo. It does what `cargo concordium build` adds to that: it strips the module,
// embeds the schema, and puts the version and length in front.
import { concatBytes } from "../../../common/bytes.ts";
import { customSection, withoutCustomSections, type Builder } from "../../../tools/modules/build/index.ts";
import { concordium } from "../index.ts";
import { compile, readCrate } from "./cargo.ts";
import { extractSchema } from "./schema.ts";

const MODULE_VERSION = 1;

export const concordiumBuilder: Builder = {
  chain: concordium,
  source: "Cargo.toml",
  output: "contract.wasm.v1",
  build({ file, compilerFlags }) {
    const crate = readCrate(file);
    const schema = extractSchema(compile(crate, ["--features", "concordium-std/build-schema", ...compilerFlags]));
    const debug = compile(crate, compilerFlags);
    const wasm = concatBytes([withoutCustomSections(debug), customSection("concordium-schema", schema)]);
    const header = Buffer.alloc(8);
    header.writeUInt32BE(MODULE_VERSION);
    header.writeUInt32BE(wasm.length, 4);
    return { code: concatBytes([header, wasm]), debug };
  },
};
