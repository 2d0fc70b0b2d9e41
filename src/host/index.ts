import { Chain, type AccountOptions, type ChainDefinition, type ChainOptions } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { quote, suggest } from "../common/text.ts";
import { ontology } from "./ontology/index.ts";
import { concordium } from "./concordium/index.ts";
import { govm } from "./govm/index.ts";
import { waves } from "./waves/index.ts";

export type { OntologyContext } from "./ontology/index.ts";

/** The table of chains. The layers above reach a chain through it. */
export const CHAINS = { concordium, govm, ontology, waves } satisfies Record<string, ChainDefinition>;

export type ChainName = keyof typeof CHAINS;

/** The options that a chain has beyond the common ones. */
export type OptionsOf<Name extends ChainName> = (typeof CHAINS)[Name] extends ChainDefinition<infer Own> ? Own : never;

export type CreateChainOptions<Name extends ChainName> = { readonly chain: Name } & OptionsOf<Name>["chain"] &
  ChainOptions<AccountOptions & OptionsOf<Name>["account"]>;

/** The name may be in any case. */
export function chainNamed(name: string): ChainDefinition {
  const found = Object.values<ChainDefinition>(CHAINS).find((chain) => chain.name === String(name).toLowerCase());
  if (found) return found;
  throw new InputError(`there is no chain ${quote(String(name))}.${suggest(String(name), Object.keys(CHAINS))}`);
}

/**
 * Makes a local chain.
 * @example
 * const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10n ** 12n } } });
 */
export function createChain<Name extends ChainName>(options: CreateChainOptions<Name>): Chain<OptionsOf<Name>> {
  return new Chain(chainNamed(options.chain), options);
}
