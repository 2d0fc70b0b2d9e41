import type { Command } from "commander";
import { within } from "../../common/errors.ts";
import type { Program } from "../../machine/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples } from "../../terminal/options.ts";
import { print, printError } from "../../terminal/output.ts";
import { loadDemangler } from "../../tools/demangle/local/index.ts";
import { plainProgram, tryDeploying, type Candidate } from "../../tools/modules/check/index.ts";
import { disassemble } from "../../tools/modules/disasm/index.ts";
import { readCandidate, takeModule, type ModuleOptions } from "../module-input.ts";

interface DisasmOptions extends ModuleOptions {
  readonly js?: boolean;
  readonly function?: string;
}

export function define(command: Command): void {
  takeModule(command)
    .option("--js", "show the generated JavaScript")
    .option("--function <name>", "only the functions with this index or name, or with this in their name")
    .option("--json", "print one JSON object for each function, one a line")
    .action(disasm);
  addExamples(command, "tollway disasm examples/token/token.wasm.v1 --function token.mint");
}

async function disasm(file: string, options: DisasmOptions): Promise<void> {
  const candidate = await readCandidate(file, options);
  const program = within(file, () => programToShow(candidate));
  const listing = await disassemble(program, {
    js: options.js,
    only: options.function,
    demangle: await loadDemangler(),
  });
  if (options.json) {
    for (const listed of listing.functions) await printJson(listed);
    return;
  }
  for (const line of listing.before) await print(line);
  for (const { text } of listing.functions) await print(`\n${text}`);
  for (const line of listing.after) await print(line);
}

/** A module that its chain refuses is worth reading too. */
function programToShow(candidate: Candidate): Program {
  const { definition, code } = candidate;
  const deployment = definition && tryDeploying(definition, candidate);
  if (typeof deployment === "object") return deployment.chain.host.program(deployment.module);
  const program = plainProgram(code);
  if (definition)
    printError(`warning: gas is by the standard schedule, as ${definition.name} refuses the module: ${deployment}`);
  return program;
}
