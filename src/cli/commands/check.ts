import type { Command } from "commander";
import { printable } from "../../common/text.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples } from "../../terminal/options.ts";
import { EXIT, paint, print } from "../../terminal/output.ts";
import { detailLine } from "../../terminal/receipt-text.ts";
import { loadDemangler } from "../../tools/demangle/local/index.ts";
import { checkModule, type CheckedProblem } from "../../tools/modules/check/index.ts";
import { NO_CHAIN, readCandidate, readContract, takeModule, type ModuleOptions } from "../module-input.ts";

export function define(command: Command): void {
  takeModule(command).option("--json", "print one JSON object").action(check);
  addExamples(command, "tollway check examples/token/token.wasm.v1 --set protocol=6");
}

async function check(file: string, options: ModuleOptions): Promise<void> {
  const candidate = await (options.chain === NO_CHAIN ? readCandidate : readContract)(file, options);
  const verdict = checkModule(candidate.definition, candidate, await loadDemangler());
  const { chain, accepted, problems, warnings } = verdict;
  if (!accepted) process.exitCode = EXIT.failure;
  if (options.json) return printJson(verdict);
  for (const problem of problems) await print(describe(problem));
  for (const warning of warnings) await print(`${paint("yellow", "warning")} ${printable(warning)}`);
  const answer = accepted ? paint("green", "takes") : paint("red", "refuses");
  await print(
    `${candidate.definition ? chain : "the runtime for plain modules"} ${answer} ${printable(file)}. Problems: ${problems.length}, warnings: ${warnings.length}`,
  );
}

/** A message has the function's symbol, so its name is added only where that reads otherwise. */
function describe({ functionName, message, remedy }: CheckedProblem): string {
  const name = functionName && !message.includes(`(${functionName})`) ? functionName : undefined;
  const heading = `${paint("red", "problem")} ${printable(message)}`;
  return [heading, ...detailLine("function", name), ...detailLine("remedy", remedy)].join("\n");
}
