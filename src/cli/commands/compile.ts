import path from "node:path";
import type { Command } from "commander";
import { within } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { programOf } from "../../tools/modules/check/index.ts";
import { writeTranslation } from "../../tools/modules/compile/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { readCandidate, stemOf, takeModule, writeOutput, type ModuleOptions } from "../module-input.ts";
import { addExamples } from "../../terminal/options.ts";
import { print } from "../../terminal/output.ts";
import { grouped } from "../../terminal/receipt-text.ts";

export function define(command: Command): void {
  takeModule(command)
    .option("-o, --out <file>", "where the ES module goes (default: NAME.translation.mjs, beside the module)")
    .option("--json", "print one JSON object")
    .action(compile);
  addExamples(command, "tollway compile examples/token/token.wasm.v1 --out token.translation.mjs");
}

async function compile(file: string, options: ModuleOptions & { readonly out?: string }): Promise<void> {
  const { out = path.join(path.dirname(file), `${stemOf(file)}.translation.mjs`) } = options;
  const candidate = await readCandidate(file, options);
  const program = within(file, () => programOf(candidate));
  const text = writeTranslation(program);
  writeOutput(out, text, [file, options.abi]);
  if (options.json) await printJson({ file: out, hash: program.hash, rules: program.rules.key, bytes: text.length });
  else await print(printable(`wrote ${out} (${grouped(text.length)} bytes) for module ${program.hash}`));
}
