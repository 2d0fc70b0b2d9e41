import {
  Chain,
  ChainCatalog,
  type AccountOptions,
  type ChainDefinition,
  type ChainOptions,
  type OwnOptions,
} from "../chain/index.ts";
import { concordium } from "./concordium/index.ts";
import { govm } from "./govm/index.ts";
import { ontology } from "./ontology/index.ts";
import { waves } from "./waves/index.ts";

export type { ConcordiumOptions } from "./concordium/index.ts";
export type { OntologyContext } from "./ontology/index.ts";

/** The chains that come with Tollway. */
export const CHAINS = { concordium, govm, ontology, waves } satisfies Record<string, ChainDefinition>;
export const BUILT_IN_CHAINS = new ChainCatalog(Object.values<ChainDefinition>(CHAINS));

/** Names one of the chains that come with Tollway. */
export type ChainName = keyof typeof CHAINS;

type Everywhere<Place extends keyof OwnOptions> = OptionsOf<"concordium">[Place] &
  OptionsOf<"govm">[Place] &
  OptionsOf<"ontology">[Place] &
  OptionsOf<"waves">[Place];

/** A local chain. With no type argument it stands for any chain, and so takes the options of all that come with Tollway. */
export type AnyChain<Own extends OwnOptions = { [Place in keyof OwnOptions]: Everywhere<Place> }> = Chain<Own>;

/** The name of a chain that comes with Tollway, or a definition that `defineChain` made. */
export type ChainChoice = ChainName | ChainDefinition;

/** The options that a chain has beyond the common ones. */
export type OptionsOf<Choice extends ChainChoice> =
  (Choice extends ChainName ? (typeof CHAINS)[Choice] : Choice) extends ChainDefinition<infer Own> ? Own : never;

/** These are the options of `createChain`: which chain, the options that all chains have, and that chain's own. */
export type CreateChainOptions<Choice extends ChainChoice> = { readonly chain: Choice } & OptionsOf<Choice>["chain"] &
  ChainOptions<AccountOptions & OptionsOf<Choice>["account"]>;

/**
 * Makes a local chain.
 * @example
 * const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10n ** 12n } } });
 */
export function createChain<Choice extends ChainChoice>(options: CreateChainOptions<Choice>): Chain<OptionsOf<Choice>> {
  return new Chain(BUILT_IN_CHAINS.resolve(options?.chain), options);
}
