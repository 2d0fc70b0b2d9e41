import type { Chain, ChainDefinition, Transaction } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { BlockMachine, Service, Submitter, TransactionRules } from "../node/index.ts";

/** What a network needs of a chain. Its transactions must have nonces, or one could run twice. */
export interface NetworkChain {
  readonly definition: ChainDefinition;
  /** A new network runs this protocol unless its genesis names another. */
  readonly newestProtocol: number;
  rules(chain: Chain, hasAllPayloads: boolean): TransactionRules;
  service(machine: BlockMachine, submitter: Submitter): Service;
  /** What makes a funded account that answers to this public key. */
  accountOptions(verifyKey: string): object;
  isPublicKey(verifyKey: string): boolean;
  /** Returns the public key for which a transaction that has succeeded asks an account, if it is such a request. */
  requestedKey(transaction: Transaction): string | undefined;
  developmentKeys(name: string): { signKey: string; verifyKey: string };
}

/** @throws InputError if a genesis or a store names another chain. */
export function requireChain({ definition }: NetworkChain, name: string): void {
  if (name !== definition.name) throw new InputError(`a network runs ${definition.name}, not ${quote(name)}`);
}
