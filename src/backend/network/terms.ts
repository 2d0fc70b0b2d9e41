import type { Chain } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import type { TableDefinition } from "../../state/index.ts";

/** What all the replicas of a network must do alike, beyond the chain's own rules. Genesis fixes it for good. */
export interface Terms {
  readonly applicationVersion: number;
  /** The address of the account that may add others. */
  readonly operator?: string;
}

/** What an application version stands for. Any change to what a block does needs a new version. */
export interface Behaviour {
  /** Whether the payloads run that release 0.1.0 refused. */
  readonly hasAllPayloads: boolean;
  /** Whether a block ends when its transactions have used its energy. Otherwise their limits must fit in it. */
  readonly countsUsedEnergy: boolean;
  /** Whether most empty blocks leave the application hash alone. CometBFT pauses only after such a block. */
  readonly canRest: boolean;
  /** How many blocks a replica keeps unless its operator says otherwise, or 0 for all. */
  readonly keepBlocks: number;
  /** Whether a replica stores the receipts that `Chain.getBlock` reads. Its clients never see them. */
  readonly keepsReceipts: boolean;
}

/** By application version. Release 0.1.0 stated none, which CometBFT takes for 0. */
const BEHAVIOURS: readonly Behaviour[] = [
  { hasAllPayloads: false, countsUsedEnergy: false, canRest: false, keepBlocks: 0, keepsReceipts: true },
  { hasAllPayloads: true, countsUsedEnergy: true, canRest: true, keepBlocks: 10_000, keepsReceipts: false },
];
export const NEWEST_VERSION = BEHAVIOURS.length - 1;

/** It is part of the state, so the application hash covers it and a snapshot carries it. */
const TERMS: TableDefinition<Terms> = { name: "network-terms" };

export function termsOf({ world }: Chain): Terms {
  return world.state.table(TERMS).get("") ?? { applicationVersion: 0 };
}

export function setTerms(chain: Chain, terms: Terms): void {
  chain.change(() => chain.world.state.table(TERMS).set("", terms));
}

export function versionProblem(version: number): string | undefined {
  if (BEHAVIOURS[version]) return undefined;
  return `the network runs application version ${version}. This Tollway runs versions up to ${NEWEST_VERSION}, so upgrade it`;
}

/** @throws InputError for a version that this Tollway does not have. */
export function behaviourOf(version: number): Behaviour {
  const problem = versionProblem(version);
  if (problem) throw new InputError(problem);
  return BEHAVIOURS[version];
}
