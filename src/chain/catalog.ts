import { InputError } from "../common/errors.ts";
import { optionError } from "../common/options.ts";
import { quote, suggest } from "../common/text.ts";
import type { ChainDefinition } from "./host.ts";

/** Gas is counted in registers of this copy of the package, so a definition from another copy cannot run here. */
const definitions = new WeakSet<object>();

export function registerDefinition<Definition extends object>(definition: Definition): Definition {
  definitions.add(definition);
  return definition;
}

/** @throws InputError, which starts with `subject`, unless `defineChain` made the value. */
export function definitionOf(value: unknown, subject = "the chain"): ChainDefinition {
  if (definitions.has(value as object)) return value as ChainDefinition;
  const isForeign = typeof (value as Partial<ChainDefinition> | undefined)?.createHost === "function";
  throw new InputError(
    isForeign
      ? `${subject} was defined with another copy of Tollway. Use the one that its project has installed`
      : `${subject} is not a definition that defineChain of "tollway/host" made`,
  );
}

/** The chains that can be asked for by name. An entry point makes it, and hands it to whatever reads a name. */
export class ChainCatalog {
  readonly names: readonly string[];

  constructor(readonly all: readonly ChainDefinition[]) {
    this.names = all.map(({ name }) => name);
  }

  /** The name may be in any case. */
  find(name: string): ChainDefinition | undefined {
    return this.all.find((chain) => chain.name === name.toLowerCase());
  }

  named(name: string): ChainDefinition {
    const found = this.find(name);
    if (found) return found;
    throw optionError("chain", `there is no chain ${quote(name)}.${suggest(name, this.names)}`);
  }

  /** Takes a name or a definition. A store knows its chain by name, so no definition may have a listed one. */
  resolve(chain: unknown): ChainDefinition {
    if (chain === undefined) {
      throw optionError("chain", `name a chain, as in { chain: "${this.names[0]}" }.${suggest("", this.names)}`);
    }
    if (typeof chain !== "object" || chain === null) return this.named(String(chain));
    const definition = definitionOf(chain);
    if (!this.find(definition.name)) return definition;
    throw new InputError(`there is a chain ${quote(definition.name)} already. Give yours another name`);
  }

  recognising(code: Uint8Array): ChainDefinition[] {
    return this.all.filter((chain) => chain.recognises(code));
  }

  /** The only chain that recognises the module. */
  ofModule(code: Uint8Array): ChainDefinition {
    const found = this.recognising(code);
    if (found.length === 1) return found[0];
    const choices = (found.length > 0 ? found : this.all).map(({ name }) => name).join(", ");
    throw new InputError(`cannot tell which chain the module is for. Give --chain with one of ${choices}`);
  }
}
