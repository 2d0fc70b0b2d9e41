// A scenario's receipt can show the state after its step. Listing all of it at each step takes time that grows with the
// square of the scenario, so a listing may also be of what changed, or of what a step expects.
import { equalBytes } from "../common/bytes.ts";
import { isJsonObject, type Json, type JsonObject } from "../common/json.ts";
import type { Row, Table } from "../state/index.ts";
import { LATEST_NAMES, NAMES, type Binding } from "./names.ts";
import { BALANCES, type World } from "./world.ts";

/** A named account or instance. Where the two share a name, it means the account. */
export interface Holder {
  readonly name: string;
  readonly address: string;
  /** It is set in a listing of changes, unless only the name is new. */
  readonly hasPaidOrReceived?: boolean;
}

/** Chooses what the fields of a receipt list. */
export interface Listing {
  /**
   * Returns rows of a hashed table in the order of their keys. One that has just been removed has no value. `keysOf`
   * turns the members that are expected of the field into the keys that they stand for.
   */
  rows<Value>(field: string, table: Table<Value>, keysOf: (expected: JsonObject) => string[]): [string, Value?][];
  /** The field `balances` is of the chain's own coin, and any other is of its other ledgers. */
  holders(field: string): Holder[];
}

export function wholeListing({ names }: World): Listing {
  return {
    rows: (_field, table) => table.entries(),
    holders() {
      const accounts = new Map(names.list("account"));
      const instances = names.list("instance").filter(([name]) => !accounts.has(name));
      return [...accounts, ...instances].map(([name, address]) => ({ name, address }));
    },
  };
}

/** A receipt that matches `expected` with this listing matches it with the whole one. */
export function expectedListing(world: World, expected: JsonObject): Listing {
  const whole = wholeListing(world);
  const wantedIn = (field: string): Json => (Object.hasOwn(expected, field) ? expected[field] : {});
  return {
    rows(field, table, keysOf) {
      const wanted = wantedIn(field);
      if (!isJsonObject(wanted)) return whole.rows(field, table, keysOf);
      return [...new Set(keysOf(wanted))].sort().flatMap((key) => {
        const value = table.get(key);
        return value === undefined ? [] : [[key, value] as [string, typeof value]];
      });
    },
    holders(field) {
      const wanted = wantedIn(field);
      return isJsonObject(wanted) ? holdersNamed(world, Object.keys(wanted)) : whole.holders(field);
    },
  };
}

/** Follows a chain's commits. It lists the holders that changed in this step, and rows since they were last listed. */
export class ChangeListing implements Listing {
  /** By table and key, each with what it held before. */
  private readonly changedRows = new Map<string, Map<string, unknown>>();
  private readonly changedBalances = new Map<string, Map<string, bigint>>();
  /** The names that this step gave, each with the address that it had before. */
  private readonly formerAddresses = new Map<string, string | undefined>();
  /** The state knows only the latest name of an address. These are the ones that it has forgotten since the start. */
  private readonly earlierNames = new Map<string, string[]>();

  constructor(
    private readonly world: World,
    private readonly followsRows: boolean,
  ) {
    world.state.listener = (row, before) => this.note(row, before);
  }

  stop(): void {
    this.world.state.listener = undefined;
  }

  endStep(): void {
    this.changedBalances.clear();
    this.formerAddresses.clear();
  }

  rows<Value>(_field: string, table: Table<Value>): [string, Value?][] {
    const earlier = this.changedRows.get(table.name) ?? new Map<string, unknown>();
    this.changedRows.delete(table.name);
    const rows = [...earlier.keys()].sort().map((key): [string, Value?] => [key, table.get(key)]);
    return rows.filter(([key, value]) => !isSame(earlier.get(key), value));
  }

  holders(field: string): Holder[] {
    const { world } = this;
    const changed = new Set<string>();
    for (const [asset, earlier] of this.changedBalances) {
      if ((asset === "") !== (field === "balances")) continue;
      const ledger = world.ledgerOf(asset);
      for (const [address, balance] of earlier) if (ledger.balance(address) !== balance) changed.add(address);
    }
    const names = [...changed].flatMap((address) => this.namesOf(address));
    return holdersNamed(world, [...names, ...this.formerAddresses.keys()])
      .map((holder) => ({ ...holder, hasPaidOrReceived: changed.has(holder.address) }))
      .filter(({ name, hasPaidOrReceived }) => hasPaidOrReceived || this.formerAddresses.has(name));
  }

  /** Returns what each name has gained or lost in this step. */
  gains(): [name: string, amount: bigint][] {
    const { ledger } = this.world;
    const gains = this.holders("balances").map(({ name, address }): [string, bigint] => {
      const former = this.formerAddresses.has(name) ? this.formerAddresses.get(name) : address;
      const before = former === undefined ? 0n : (this.changedBalances.get("")?.get(former) ?? ledger.balance(former));
      return [name, ledger.balance(address) - before];
    });
    return gains.filter(([, amount]) => amount !== 0n);
  }

  private namesOf(address: string): string[] {
    const latest = this.world.state.table(LATEST_NAMES).get(address);
    return (this.earlierNames.get(address) ?? []).concat(latest ?? []);
  }

  private note({ table: { definition, scope, name }, key: rowKey }: Row, before: unknown): void {
    const key = rowKey as string;
    if (definition === BALANCES) noteFirst(this.changedBalances, scope, key, (before as bigint | undefined) ?? 0n);
    else if (definition.hashed && this.followsRows) noteFirst(this.changedRows, name, key, before);
    else if (definition === LATEST_NAMES && before !== undefined) {
      const known = this.earlierNames.get(key);
      if (known) known.push(before as string);
      else this.earlierNames.set(key, [before as string]);
    } else if (definition === NAMES && scope !== "module" && !this.formerAddresses.has(key)) {
      const isShadowed = scope === "instance" && this.world.names.find("account", key) !== undefined;
      if (!isShadowed) this.formerAddresses.set(key, (before as Binding | undefined)?.id);
    }
  }
}

/** Accounts come first, and each kind is in the order of its names' making. Unknown names are left out. */
function holdersNamed({ state }: World, names: readonly string[]): Holder[] {
  const left = new Set(names);
  return ["account", "instance"].flatMap((kind) => {
    const bound = [...left].flatMap((name) => {
      const binding = state.table(NAMES, kind).get(name);
      return binding && left.delete(name) ? [{ name, ...binding }] : [];
    });
    return bound.sort((one, other) => one.order - other.order).map(({ name, id }) => ({ name, address: id }));
  });
}

function noteFirst<Value>(tables: Map<string, Map<string, Value>>, table: string, key: string, value: Value): void {
  let rows = tables.get(table);
  if (!rows) tables.set(table, (rows = new Map()));
  if (!rows.has(key)) rows.set(key, value);
}

function isSame(one: unknown, other: unknown): boolean {
  return one instanceof Uint8Array && other instanceof Uint8Array ? equalBytes(one, other) : one === other;
}
