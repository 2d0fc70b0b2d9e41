import type { Command } from "commander";
import { chainNameIn, openStore } from "../../backend/index.ts";
import { chainOfStore } from "../chains.ts";
import { Chain } from "../../chain/index.ts";
import { placeSettings, scratchChain } from "../../tools/modules/check/index.ts";
import { readContract, readTextFile, stemOf, takeModule, type ModuleOptions } from "../module-input.ts";
import { addExamples } from "../../terminal/options.ts";
import { takeSender, takeStep, takeStore, type StoreOptions } from "../steps.ts";

interface DeployOptions extends ModuleOptions, StoreOptions {
  readonly as?: string;
  readonly sender?: string;
  readonly source?: string;
}

const FUNDS = { balance: 10n ** 15n };
const FIRST_ACCOUNTS = { alice: FUNDS, bob: FUNDS, carol: FUNDS };

export function define(command: Command): void {
  takeSender(takeStore(takeModule(command)))
    .option("--as <name>", "a name for the module (default: its file's name, up to the first dot)")
    .option("--source <file>", "source text to keep with the module")
    .addHelpText("after", "\nA new store gets the funded accounts alice, bob and carol.")
    .action(deploy);
  addExamples(command, "tollway deploy examples/token/token.wasm.v1 --db chain-data");
}

async function deploy(file: string, options: DeployOptions): Promise<void> {
  const { db, sender, as = stemOf(file) } = options;
  const stored = chainNameIn(db);
  // The name in a store is never taken for that of a package.
  const given = options.chain ?? (stored && chainOfStore(stored).name);
  const { definition, code, abi, settings = {} } = await readContract(file, { ...options, chain: given });
  const source = options.source === undefined ? undefined : readTextFile(options.source);
  const own = placeSettings(definition, settings, ["chain", "deploy"]);
  // A setting that the chain cannot use must not leave a store behind.
  scratchChain(definition, { definition, code, settings });
  const adapter = openStore(db);
  try {
    const chain = new Chain(definition, { ...own.chain, adapter, accounts: stored ? {} : FIRST_ACCOUNTS });
    const heading = { kind: "deploy", subject: file, entry: "", options: { as, sender } } as const;
    await takeStep(chain, heading, options, () => chain.deploy(code, { ...own.deploy, as, sender, abi, source }));
  } finally {
    adapter.close();
  }
}
