// Builds a contract in C with clang, for today's interface or for the 2018 VM.
import { readFileSync } from "node:fs";
import path from "node:path";
import { concatBytes, encodeUtf8 } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { compilerFailure, inScratchFolder, rewriteSections, runTool } from "../../../tools/modules/build/index.ts";
import { withoutCustomSections, type Builder, type BuildRequest } from "../../../tools/modules/build/index.ts";
import { ontology } from "../index.ts";

const INSTALL =
  "A contract in C needs clang with the Wasm target, and lld. On Debian or Ubuntu, run `apt install clang lld`. " +
  "On macOS, run `brew install llvm lld`, and put that clang first on the PATH";
const LACKS_WASM = /No available targets|unable to create target|unable to execute command|wasm-ld.*doesn't exist/i;

/** Functions that are only declared become imports, and `-fno-builtin` keeps such as `strcmp` among them. */
const FLAGS = ["--target=wasm32", "-mcpu=mvp", "-g", "-nostdlib", "-fno-builtin"];
/** Given plainly, the level has clang run any `wasm-opt` that is on the PATH, which changes the code and spoils its lines. */
const FOR_SIZE = ["-Xclang", "-Os"];
const LINK = "-Wl,--no-entry,--export=invoke,--allow-undefined";
const TODAY = "-Wl,-z,stack-size=32768";
/**
 * The small stack stays clear of the 2018 host's heap, which starts near the middle of memory. `-O0` stops one literal
 * from sharing the tail of another, where that host would find no block.
 */
const LEGACY = "-Wl,-z,stack-size=4096,-O0";

const EXPORT_SECTION = 7;
/** The name's length, the name, and the kind of a function. */
const INVOKE = encodeUtf8("\x06invoke\x00");

export const ontologyBuilder: Builder = {
  chain: ontology,
  source: "contract.c",
  hasLegacy: true,
  build(request) {
    const linked = compile(request);
    const debug = request.legacy ? linked : exportingOnlyInvoke(linked);
    return { code: withoutCustomSections(debug), debug };
  },
};

function compile({ file, legacy, compilerFlags }: BuildRequest): Uint8Array {
  return inScratchFolder((folder) => {
    const output = path.join(folder, "module.wasm");
    const source = file.startsWith("-") ? `./${file}` : file;
    const level = compilerFlags.some((flag) => flag.startsWith("-O")) ? [] : FOR_SIZE;
    const words = [...FLAGS, ...level, LINK, legacy ? LEGACY : TODAY, "-o", output, source, ...compilerFlags];
    const run = runTool("clang", words, { install: INSTALL });
    if (run.succeeded) return readFileSync(output);
    throw LACKS_WASM.test(run.errors)
      ? new InputError(`this clang cannot make Wasm. ${INSTALL}`)
      : compilerFailure(run);
  });
}

/** Today's chain refuses a module that exports anything else, and the linker always exports the memory too. */
function exportingOnlyInvoke(wasm: Uint8Array): Uint8Array {
  return rewriteSections(wasm, (id, contents) => {
    const start = id === EXPORT_SECTION ? Buffer.from(contents).indexOf(INVOKE) : -1;
    if (start < 0) return contents;
    let end = start + INVOKE.length;
    while (contents[end++] >= 0x80);
    return concatBytes([Uint8Array.of(1), contents.subarray(start, end)]);
  });
}
