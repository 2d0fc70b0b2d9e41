import type { Chain, ChainDefinition } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { BlockMachine, Service, Submitter, TransactionRules } from "../node/index.ts";

/** What a network needs of a chain. Its transactions must have nonces, or one could run twice. */
export interface NetworkChain {
  readonly definition: ChainDefinition;
  rules(chain: Chain): TransactionRules;
  service(machine: BlockMachine, submitter: Submitter): Service;
  /** What makes a funded account that answers to this public key. */
  accountOptions(verifyKey: string): object;
  developmentKeys(name: string): { signKey: string; verifyKey: string };
}

/** @throws InputError if a genesis or a store names another chain. */
export function requireChain({ definition }: NetworkChain, name: string): void {
  if (name !== definition.name) throw new InputError(`a network runs ${definition.name}, not ${quote(name)}`);
}
