import { AsyncChain, BackendChain, inspectStore, type BackendOptions, type StoreReport } from "../backend/index.ts";
import type { ChainDefinition } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { BUILT_IN_CHAINS, type ChainChoice, type CreateChainOptions, type OptionsOf } from "../host/index.ts";
import type { AsyncStateAdapter } from "../state/index.ts";

/**
 * Makes a local chain, or carries on with the one in `db`.
 * @example
 * const chain = createChain({ chain: "waves", db: "chain-data", accounts: { alice: {} } });
 */
export function createChain<Choice extends ChainChoice>(
  options: CreateChainOptions<Choice> & BackendOptions,
): BackendChain<OptionsOf<Choice>> {
  return new BackendChain(BUILT_IN_CHAINS.resolve(options?.chain), options);
}

/**
 * Opens a chain on a store that must be awaited, or makes one if the store is empty.
 * @example
 * const chain = await openChain({ chain: "waves", adapter: createPostgresAdapter(url), accounts: { alice: {} } });
 * const receipt = await chain.call("shop", "buy", { amount: 100, id: "order-17" });
 */
export function openChain<Choice extends ChainChoice>(
  options: Omit<CreateChainOptions<Choice>, "adapter"> & {
    readonly chain: Choice;
    readonly adapter: AsyncStateAdapter;
  },
): Promise<AsyncChain<OptionsOf<Choice>>> {
  if (Object(options).db !== undefined) {
    const advice = "Pass `adapter: createPostgresAdapter(url)`, or use createChain";
    return Promise.reject(new InputError(`openChain takes no \`db\`. ${advice}`));
  }
  return AsyncChain.open(() => BUILT_IN_CHAINS.resolve(options.chain), { ...options });
}

/**
 * Checks each row against its checksum, and works out the hashes of modules and of contracts' state afresh. The store
 * may be in use. The store of a chain of your own needs its definition, in `chain`.
 * @throws InputError for a folder that cannot be opened as a store.
 * @example
 * const { problems } = verifyStore("chain-data");
 */
export function verifyStore(folder: string, options?: { readonly chain?: ChainDefinition }): StoreReport {
  return inspectStore(folder, (stored) => BUILT_IN_CHAINS.resolve(options?.chain ?? stored));
}
