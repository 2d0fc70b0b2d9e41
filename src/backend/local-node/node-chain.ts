import type { Chain } from "../../chain/index.ts";
import type { BlockMaker, Routes, Service, TransactionRules } from "../node/index.ts";
import type { NodeAccount } from "./account.ts";

/** What a local node needs of a chain. */
export interface NodeChain {
  readonly name: string;
  rules(chain: Chain): TransactionRules;
  service?(maker: BlockMaker): Service;
  routes?(maker: BlockMaker): Routes;
  /** What makes an account of this name one that the node has the keys of. */
  accountOptions(name: string): object;
  /** For a chain whose usual accounts cannot sign: how to name and make as many again that can. */
  readonly signers?: { readonly prefix: string; accountOptions(name: string): object };
  /**
   * For a chain whose node checks signatures: what makes an account that answers to a user's own public key, and whether
   * an account does so.
   */
  readonly ownKeys?: {
    accountOptions(verifyKey: string): object;
    signsFor(chain: Chain, address: string, verifyKey: string): boolean;
  };
  /** Undefined if the node does not have its keys. */
  usableAccount(chain: Chain, name: string, address: string): NodeAccount | undefined;
  /** The file from which the chain's wallet imports an account. */
  walletFile?(account: NodeAccount): object;
  /** The address under which the account that has this one holds its coins, if there is such an account. */
  holderOf(chain: Chain, address: string): string | undefined;
}
