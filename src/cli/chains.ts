// How the commands find a chain: by its name, or by the module that defines it.
import path from "node:path";
import { Option } from "commander";
import type { ChainDefinition } from "../chain/index.ts";
import { InputError, messageOf } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import { loadChain } from "../files/local/index.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";
import type { ChainFinder } from "../scenario/index.ts";

export function chainOption(about = "for a chain of your own, its module's path or package name"): Option {
  return new Option("--chain <chain>", about);
}

/** Takes a chain's name, or the path or package name of its module. A name comes first, so it never runs any code. */
export async function chainGiven(text: string, folder = "."): Promise<ChainDefinition> {
  return BUILT_IN_CHAINS.find(text) ?? BUILT_IN_CHAINS.resolve((await loadChain(text, folder)) ?? text);
}

/** The chain that is given, or else the only one that recognises the module. */
export async function chainOfModule(code: Uint8Array, given: string | undefined): Promise<ChainDefinition> {
  return given === undefined ? BUILT_IN_CHAINS.ofModule(code) : chainGiven(given);
}

/** A store records only its chain's name, so that opening one never runs any code. */
export function chainOfStore(stored: string): ChainDefinition {
  const definition = BUILT_IN_CHAINS.find(stored);
  if (definition) return definition;
  throw new InputError(`this is a store of the chain ${quote(stored)}. Give that chain's module with --chain`);
}

/** A scenario may come from a stranger, so the module that it names is loaded only where that is allowed. */
export function chainsOfScenario(file: string, flags: { chain?: string; allowChainModule?: boolean }): ChainFinder {
  return {
    names: BUILT_IN_CHAINS.names,
    async named(written) {
      if (flags.chain !== undefined) return matching(await chainGiven(flags.chain), written);
      return flags.allowChainModule ? chainGiven(written, path.dirname(file)) : builtIn(written);
    },
  };
}

function matching(given: ChainDefinition, written: string): ChainDefinition {
  if (given.name === written.toLowerCase()) return given;
  throw new InputError(`the scenario is for ${quote(written)}, and --chain gives ${quote(given.name)}`);
}

function builtIn(written: string): ChainDefinition {
  try {
    return BUILT_IN_CHAINS.named(written);
  } catch (error) {
    const advice = "For a chain of your own, give its module with --chain, or let the scenario name it with";
    throw new InputError(`${messageOf(error)} ${advice} --allow-chain-module, which runs that module's code`);
  }
}
