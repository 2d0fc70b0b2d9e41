import { Executor, prepareItem, Requests } from "../../chain/index.ts";
import type { Chain, ChainDefinition, Executed, Item, Result, Transaction } from "../../chain/index.ts";
import { supervised, type Engine } from "../../machine/index.ts";
import type { Key } from "../../state/index.ts";
import { CREDITS, Draft, DraftWorld, type BalanceCheck, type RowSource } from "./draft.ts";

interface Credit {
  readonly asset: string;
  readonly address: string;
  readonly amount: bigint;
}

interface Write {
  readonly table: string;
  readonly key: Key;
  readonly value: unknown;
}

/** A transaction that has been run out of turn: what came of it, what that rests on, and what it would change. */
export interface Speculation {
  readonly transaction: Transaction;
  readonly result: Result;
  readonly milliseconds: number;
  readonly sequence: number;
  /** Of the state that it read. */
  readonly version: number;
  readonly reads: readonly string[];
  readonly checks: readonly BalanceCheck[];
  readonly credits: readonly Credit[];
  readonly writes: readonly Write[];
  /** Values pass between threads as their tables' codecs write them. */
  readonly isEncoded: boolean;
}

export interface ChainRecipe {
  readonly definition: ChainDefinition;
  readonly settings: object;
  readonly engine: Engine;
}

export interface Turn {
  readonly sequence: number;
  readonly version: number;
  readonly traces: boolean;
  /** On a state that it will never meet, a short transaction may be endless. It is dropped once this says no. */
  readonly isWanted: () => boolean;
}

/** Runs transactions on a host of its own, and changes nothing. */
export class Speculator {
  private readonly draft: Draft;
  private readonly requests: Requests;
  private readonly executor: Executor;

  constructor(
    { definition, settings, engine }: ChainRecipe,
    source: RowSource,
    private readonly encodes: boolean,
  ) {
    this.draft = new Draft(source);
    const world = new DraftWorld(this.draft, engine);
    const host = definition.createHost(world, settings);
    this.requests = new Requests(world, host, definition.fields);
    this.executor = new Executor(world, host, false);
    this.draft.clear();
  }

  /** Gives undefined if anything throws. That may be due to a stale read, and if not, it will throw again in its turn. */
  run(item: Item, { sequence, version, traces, isWanted }: Turn): Speculation | undefined {
    const { draft, encodes: isEncoded } = this;
    this.executor.traces = traces;
    const start = performance.now();
    try {
      const prepared = prepareItem(this.requests, item);
      const result = supervised(isWanted, () => this.executor.run(prepared, sequence));
      const milliseconds = performance.now() - start;
      const { kind, sender, payer, address, as } = prepared;
      const transaction = { kind, sender, payer, address, as };
      const grounds = { sequence, version, reads: draft.reads(), checks: draft.checks };
      return { transaction, result, milliseconds, isEncoded, ...grounds, ...this.effects() };
    } catch {
      return undefined;
    } finally {
      draft.clear();
    }
  }

  private effects(): Pick<Speculation, "credits" | "writes"> {
    const credits: Credit[] = [];
    const writes: Write[] = [];
    for (const { table, key, value } of this.draft.writes()) {
      const stored = this.encodes && value !== undefined ? table.codec.encode(value) : value;
      if (table.definition !== CREDITS) writes.push({ table: table.name, key, value: stored });
      else credits.push({ asset: table.scope, address: key as string, amount: value as bigint });
    }
    return { credits, writes };
  }
}

/**
 * Commits a speculation whose reads are still good, as if it had run now. Gives undefined, with nothing changed, if its
 * position or a balance is not as it assumed, or if it wrote to a kind of table that this thread has yet to open.
 */
export function adopt({ world, executor }: Chain, speculation: Speculation): Executed | undefined {
  const { transaction, result, sequence, checks, credits, writes, isEncoded } = speculation;
  const { state } = world;
  const holds = ({ asset, address, amount, isCovered }: BalanceCheck): boolean =>
    world.ledgerOf(asset).balance(address) >= amount === isCovered;
  if (sequence !== executor.sequence || !checks.every(holds)) return undefined;
  return state.transact(() => {
    for (const { table: name, key, value } of writes) {
      const table = state.tableNamed(name);
      if (!table) return undefined;
      table.set(key, isEncoded && value !== undefined ? table.codec.decode(value as Uint8Array) : value);
    }
    for (const { asset, address, amount } of credits) world.ledgerOf(asset).add(address, amount);
    return { transaction, result: executor.finish(transaction, result) };
  });
}
