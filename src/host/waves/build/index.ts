// Builds a contract in AssemblyScript, with the compiler that the user's project has installed.
import { readFileSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../../common/errors.ts";
import { packageFile, packageRequire } from "../../../common/local/index.ts";
import { compilerFailure, inScratchFolder, runTool, type Builder } from "../../../tools/modules/build/index.ts";
import { waves } from "../index.ts";

const INSTALL = "A contract in AssemblyScript needs its compiler. Run `npm install --save-dev assemblyscript@0.28`";

export const wavesBuilder: Builder = {
  chain: waves,
  source: "contract.ts",
  build: ({ file, compilerFlags }) =>
    inScratchFolder((scratch) => {
      const output = path.join(scratch, "module.wasm");
      const folder = path.dirname(path.resolve(file));
      const bindings = packageFile("assemblyscript/waves", "building a contract");
      const words = [
        ...[findCompiler(folder), `./${path.basename(file)}`, "--outFile", output, "--noColors"],
        ...["--config", path.join(bindings, "asconfig.json"), "--transform", path.join(bindings, "transform.js")],
      ];
      const run = runTool(process.execPath, [...words, ...compilerFlags], { install: INSTALL, folder });
      if (!run.succeeded) throw compilerFailure(run);
      return { code: readFileSync(output) };
    }),
};

function findCompiler(folder: string): string {
  try {
    const manifest = packageRequire().resolve("assemblyscript/package.json", { paths: [folder] });
    return path.join(path.dirname(manifest), "bin/asc.js");
  } catch {
    throw new InputError(INSTALL);
  }
}
