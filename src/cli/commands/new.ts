import path from "node:path";
import type { Command } from "commander";
import { printable } from "../../common/text.ts";
import { BUILT_IN_CHAINS } from "../../host/index.ts";
import { createStarter } from "../../starters/index.ts";
import { printJson } from "../../terminal/json-output.ts";
import { addExamples } from "../../terminal/options.ts";
import { print } from "../../terminal/output.ts";

interface Flags {
  readonly json?: boolean;
  readonly legacy?: boolean;
}

export function define(command: Command): void {
  command
    .argument("<chain>", `one of ${BUILT_IN_CHAINS.names.join(", ")}`)
    .argument("<name>", "the folder to write it in, which also names the contract")
    .option("--legacy", "on ontology, write a contract for the 2018 VM, which today's chain does not take")
    .option("--json", "print one JSON object")
    .action(create);
  addExamples(command, "tollway new concordium my-counter");
}

async function create(chainName: string, folder: string, { json, legacy }: Flags): Promise<void> {
  const chain = BUILT_IN_CHAINS.named(chainName).name;
  const files = createStarter(chain, folder, { legacy });
  if (json) return printJson({ chain, folder, files });
  for (const file of files) await print(printable(`wrote ${path.join(folder, file)}`));
  await print("\nIts README.md names the compiler that it needs. Then, in that folder:");
  await print("  npm install\n  npm run build\n  npm test");
}
