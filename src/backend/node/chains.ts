import type { Chain } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import type { NodeAccount } from "./account.ts";
import type { BlockMaker } from "./block-maker.ts";
import { concordiumNode } from "../../host/concordium/node/index.ts";
import type { Service } from "./grpc/service.ts";
import type { Routes } from "./routes.ts";
import type { TransactionRules } from "./rules.ts";
import { wavesNode } from "../../host/waves/node/index.ts";

/** What a local node needs of a chain. */
export interface NodeChain {
  rules(chain: Chain): TransactionRules;
  service?(maker: BlockMaker): Service;
  routes?(maker: BlockMaker): Routes;
  /** What makes an account of this name one that the node has the keys of. */
  accountOptions(name: string): object;
  /** Undefined if the node does not have its keys. */
  usableAccount(chain: Chain, name: string, address: string): NodeAccount | undefined;
  /** The address under which the account that has this one holds its coins, if there is such an account. */
  holderOf(chain: Chain, address: string): string | undefined;
}

const NODE_CHAINS: Partial<Record<string, NodeChain>> = { concordium: concordiumNode, waves: wavesNode };

export function nodeChainNamed(name: string): NodeChain {
  const found = NODE_CHAINS[name];
  if (found) return found;
  throw new InputError(`there is a node for ${Object.keys(NODE_CHAINS).join(" and ")}, and none for ${name}`);
}
