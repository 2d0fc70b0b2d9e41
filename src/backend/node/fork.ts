import { Chain, type ChainDefinition, type Result, type Transaction } from "../../chain/index.ts";
import { ENGINE_NAMES, engineNamed } from "../../engines/index.ts";
import type { AnyTable, Key, Snapshot, State, StateAdapter, StateChange } from "../../state/index.ts";

/** A state that stays as it is while the chain moves on. Its keys may include some that have no value. */
export type StateView = Pick<StateAdapter, "get" | "keys">;

/** Changes that lie over a view, and leave it as it is. */
export class Overlay implements StateAdapter {
  private readonly tables = new Map<string, Map<string, Uint8Array | undefined>>();

  constructor(private readonly base: StateView) {}

  get(table: string, key: string): Uint8Array | undefined {
    const rows = this.tables.get(table);
    return rows?.has(key) ? rows.get(key) : (this.base.get(table, key) ?? undefined);
  }

  keys(table: string): string[] {
    return [...this.base.keys(table), ...(this.tables.get(table)?.keys() ?? [])];
  }

  write(changes: readonly StateChange[]): void {
    for (const { table, key, value } of changes) {
      this.tables.set(table, (this.tables.get(table) ?? new Map()).set(key, value));
    }
  }

  changes(): StateChange[] {
    return [...this.tables].flatMap(([table, rows]) => Array.from(rows, ([key, value]) => ({ table, key, value })));
  }
}

/** Reads a snapshot without restoring it. */
export function viewOf(state: State, snapshot: Snapshot): StateView {
  return {
    get(name, key) {
      for (const { table, values } of differencesOf(snapshot, name)) {
        const held = heldKey(values, key);
        if (held !== undefined) return encoded(table, values.get(held));
      }
      const table = state.tableNamed(name);
      const held = table && heldKey(table.rows, key);
      return table && held !== undefined ? encoded(table, table.get(held)) : state.adapter?.get(name, key);
    },
    keys(name) {
      const earlier = [...differencesOf(snapshot, name)].flatMap(({ values }) => [...values.keys()]);
      const cached = state.tableNamed(name)?.rows.keys() ?? [];
      return [...earlier, ...cached, ...(state.adapter?.keys(name) ?? [])].map(String);
    },
  };
}

/** What a table held at a snapshot, where the present differs. The first to have a key counts. */
function* differencesOf(snapshot: Snapshot, name: string): Generator<{ table: AnyTable; values: Map<Key, unknown> }> {
  for (let step: Snapshot | undefined = snapshot; step; step = step.toward) {
    const found = step.differences.get(name);
    if (found) yield found;
  }
}

/** An adapter is asked for a key that is a number by its digits. */
function heldKey(rows: ReadonlyMap<Key, unknown>, key: string): Key | undefined {
  return [key, Number(key)].find((each) => rows.has(each));
}

export function encoded(table: AnyTable, value: unknown): Uint8Array | undefined {
  return value === undefined ? undefined : table.codec.encode(value);
}

/** The options that open another chain like this one on a copy of its state, which has the settings that can change. */
export function optionsLike({ definition, settings, world }: Chain): object {
  const fixed = Object.entries(settings).filter(([name]) => definition.fields.chain[name].type !== "json");
  const engine = ENGINE_NAMES.find((name) => engineNamed(name) === world.engine);
  return { ...Object.fromEntries(fixed), engine, trace: false };
}

/** A chain that starts from a view of another's state, and keeps its changes to itself. */
export class Fork {
  readonly rows: Overlay;
  private opened: Chain | undefined;

  constructor(
    readonly definition: ChainDefinition,
    readonly options: object,
    view: StateView,
  ) {
    this.rows = new Overlay(view);
  }

  get chain(): Chain {
    return (this.opened ??= new Chain(this.definition, { ...this.options, adapter: this.rows }));
  }

  execute(transaction: Transaction): Result {
    return this.chain.together(() => this.chain.executor.execute(transaction));
  }

  /** Takes the changes that a copy of it has made. */
  adopt(changes: readonly StateChange[]): void {
    this.rows.write(changes);
    this.opened = undefined;
  }
}
