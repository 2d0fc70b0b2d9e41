import type { Command } from "commander";
import { printable } from "../../common/text.ts";
import { copyExamples } from "../../starters/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples } from "../../terminal/options.ts";
import { print } from "../../terminal/output.ts";

export function define(command: Command): void {
  command
    .argument("[folder]", "where to write them. The documentation expects the default", "examples")
    .option("--json", "print one JSON object")
    .action(write);
  addExamples(command, "tollway examples");
}

async function write(folder: string, { json }: { readonly json?: boolean }): Promise<void> {
  const { written, kept } = copyExamples(folder);
  if (json) return printJson({ folder, written, kept });
  await print(printable(`The examples are in ${folder}.`));
  for (const file of kept) await print(printable(`kept your ${file}, which differs from the package's`));
}
