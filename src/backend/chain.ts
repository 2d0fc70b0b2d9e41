import { Chain, type BlockItem, type ChainDefinition, type ChainOptions } from "../chain/index.ts";
import type { OwnOptions, Receipt } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { chainNamed, type ChainName, type CreateChainOptions, type OptionsOf } from "../host/index.ts";
import { DiskStore } from "../state/disk/index.ts";
import { executeStream } from "./stream.ts";

export interface BackendOptions {
  /** A folder in which the chain is kept, and from which it carries on. The default is memory. */
  readonly db?: string;
}

/** A chain that can keep its state on disk. Close it when you are done. */
export class BackendChain<Own extends OwnOptions = OwnOptions> extends Chain<Own> {
  /** @internal */
  readonly store: DiskStore | undefined;

  /** @internal */
  constructor(definition: ChainDefinition, { db, ...options }: ChainOptions & BackendOptions) {
    if (db !== undefined && options.adapter) throw new InputError("state has one home. Keep one of db and adapter");
    const store = db === undefined ? undefined : DiskStore.open(db);
    try {
      super(definition, { ...options, adapter: store ?? options.adapter });
    } catch (error) {
      store?.close();
      throw error;
    }
    this.store = store;
  }

  /**
   * Runs transactions in order in the present block, and gives each receipt once it is stored. It takes items only as
   * fast as receipts are read. An item that cannot be used ends it with an error, after the receipts of all before.
   */
  executeStream(items: Iterable<BlockItem<Own>> | AsyncIterable<BlockItem<Own>>): AsyncGenerator<Receipt, void> {
    return executeStream(this, items);
  }

  /** Lets go of the store. Nothing is lost without it, since all that has a receipt is stored already. */
  async close(): Promise<void> {
    this.store?.close();
  }
}

/**
 * Makes a local chain, or carries on with the one in `db`.
 * @example
 * const chain = createChain({ chain: "waves", db: "chain-data", accounts: { alice: {} } });
 */
export function createChain<Name extends ChainName>(
  options: CreateChainOptions<Name> & BackendOptions,
): BackendChain<OptionsOf<Name>> {
  return new BackendChain(chainNamed(options.chain), options);
}
