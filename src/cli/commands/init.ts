import type { Command } from "commander";
import type { Chain } from "../../chain/index.ts";
import { addExamples } from "../../terminal/options.ts";
import { prepareRun, takeRunOptions, takeStep, withChain, type RunOptions } from "../steps.ts";

interface InitOptions extends RunOptions {
  readonly contract?: string;
  readonly as?: string;
}

export function define(command: Command): void {
  command
    .argument("<module>", "a deployed module's name or hash")
    .option("--contract <name>", "which of the module's contracts, if it has several")
    .option("--as <name>", "a name for the instance (default: the contract's or the module's, if that is free)");
  takeRunOptions(command).action(init);
  addExamples(
    command,
    `tollway init token --db chain-data --args '{"url": "https://example.com", "hash": {"None": []}}'`,
  );
}

function init(module: string, options: InitOptions): Promise<void> {
  return withChain(options, "write", { engine: options.engine }, async (chain) => {
    const { contract, sender, as = defaultName(chain, module, contract) } = options;
    const given = await prepareRun(chain, "init", options);
    const heading = { kind: "init", subject: module, entry: "", options: { as, sender } } as const;
    await takeStep(chain, heading, options, () => chain.init(module, { ...given, contract, as }));
  });
}

function defaultName({ world: { names } }: Chain, module: string, contract: string | undefined): string | undefined {
  const name = contract ?? (names.find("module", module) && module);
  return name && names.findAddress(name) === undefined ? name : undefined;
}
