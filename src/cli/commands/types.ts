import type { Command } from "commander";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { deploy, missingSchema } from "../../tools/modules/check/index.ts";
import { writeTypes } from "../../tools/modules/types/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { readContract, stemOf, takeModule, writeOutput, type ModuleOptions } from "../module-input.ts";
import { addExamples } from "../../terminal/options.ts";
import { print, printError } from "../../terminal/output.ts";

export function define(command: Command): void {
  takeModule(command)
    .option("-o, --out <file>", "where the TypeScript goes (default: standard output)")
    .option("--name <name>", "names the types of a contract that has no name of its own (default: the file's name)")
    .option("--json", "print one JSON object")
    .action(types);
  addExamples(command, "tollway types examples/token/token.wasm.v1 --out token.ts");
}

async function types(
  file: string,
  options: ModuleOptions & { readonly out?: string; readonly name?: string },
): Promise<void> {
  const { out, json } = options;
  const candidate = await readContract(file, options);
  const { chain, module, receipt } = deploy(candidate.definition, candidate);
  const contracts = chain.host.contracts(module);
  if (contracts.every(({ name, initParameter, entrypoints }) => !name && !initParameter && entrypoints.length === 0)) {
    throw new InputError("the module does not describe a contract. Give its schema or ABI with --abi");
  }
  for (const warning of receipt.warnings.concat(missingSchema(contracts) ?? [])) printError(`warning: ${warning}`);
  const source = writeTypes(candidate.definition, contracts, options.name ?? stemOf(file));
  if (out === undefined) return json ? printJson({ source }) : print(source.trimEnd());
  writeOutput(out, source, [file, options.abi]);
  await (json ? printJson({ file: out }) : print(printable(`wrote ${out}`)));
}
