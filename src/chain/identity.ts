import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import type { State, TableDefinition } from "../state/index.ts";
import type { ChainDefinition } from "./host.ts";

/** The version of the tables' names and contents, whichever adapter holds them. */
const STATE_FORMAT = 1;
const IDENTITY: TableDefinition<{ format: number; chain: string }> = { name: "identity" };
const SETTINGS: TableDefinition<unknown> = { name: "settings" };

/** Undefined for a state that no chain has used. */
export function storedChainName(state: State): string | undefined {
  const stored = state.table(IDENTITY).get("");
  if (stored && stored.format > STATE_FORMAT) {
    throw new InputError("a newer Tollway wrote this state. Upgrade to open it", { code: "newer-format" });
  }
  return stored?.chain;
}

/**
 * Marks a new state as this chain's, and refuses one that it cannot carry on from. Of the chain's own settings, a
 * whole number that is left out is as it was last given.
 */
export function claimState(
  state: State,
  definition: ChainDefinition,
  options: object,
): { isNew: boolean; settings: object } {
  const { name, fields } = definition;
  const stored = storedChainName(state);
  if (stored === undefined) state.table(IDENTITY).set("", { format: STATE_FORMAT, chain: name });
  else if (stored !== name) throw new InputError(`this is the state of ${quote(stored)}, not of ${name}`);
  const table = state.table(SETTINGS);
  const settings = Object.entries(fields.chain).map(([field, { type }]) => {
    const given = (options as Record<string, unknown>)[field];
    if (type === "whole" && given !== undefined && given !== table.get(field)) table.set(field, given);
    return [field, given ?? table.get(field)];
  });
  return { isNew: stored === undefined, settings: Object.fromEntries(settings) };
}
