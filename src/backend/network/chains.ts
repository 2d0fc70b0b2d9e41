import type { Chain } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { BlockMachine, Service, Submitter, TransactionRules } from "../node/index.ts";
import { concordiumNetwork } from "../../host/concordium/node/network.ts";

/** What a network needs of a chain. Its transactions must have nonces, or one could run twice. */
export interface NetworkChain {
  rules(chain: Chain): TransactionRules;
  service(machine: BlockMachine, submitter: Submitter): Service;
  /** What makes a funded account that answers to this public key. */
  accountOptions(verifyKey: string): object;
  developmentKeys(name: string): { signKey: string; verifyKey: string };
}

const NETWORK_CHAINS = new Map([["concordium", concordiumNetwork]]);
export const [DEFAULT_CHAIN] = NETWORK_CHAINS.keys();

export function networkChainNamed(name: string): NetworkChain {
  const found = NETWORK_CHAINS.get(name);
  if (found) return found;
  throw new InputError(`a network runs ${[...NETWORK_CHAINS.keys()].join(" or ")}, not ${quote(name)}`);
}
