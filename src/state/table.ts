import type { StateAdapter } from "./adapter.ts";
import { DATA_CODEC, type Codec } from "./codec.ts";

/** A table has keys of one kind. To an adapter, a number is its decimal digits. */
export type Key = string | number;

/** Declare one as a constant, and open it with `State.table`. Its name and codec are part of the stored format. */
export interface TableDefinition<Value> {
  readonly name: string;
  /** The default takes plain data. */
  readonly codec?: Codec<Value>;
  /** Whether `State.hashOf` can be asked for the table. */
  readonly hashed?: boolean;
}

/** A key with its present value. One that has been looked up in the adapter and is not there holds undefined. */
export interface Row<Value = unknown> {
  readonly table: Table<Value, Key>;
  readonly key: Key;
  value: Value | undefined;
}

/** What a table needs of its state. */
export interface TableOwner {
  readonly adapter: StateAdapter | undefined;
  /** Called before a row's value is replaced. */
  willChange(row: Row): void;
  didLoad(size: number): void;
}

/** Values are held as they are given and handed out as they are held, so nobody may change one. Replace it. */
export class Table<Value, TableKey extends Key = string> {
  readonly codec: Codec<Value>;
  readonly rows = new Map<Key, Row<Value>>();

  constructor(
    readonly name: string,
    readonly definition: TableDefinition<Value>,
    private readonly owner: TableOwner,
  ) {
    this.codec = definition.codec ?? (DATA_CODEC as Codec<Value>);
  }

  get(key: TableKey): Value | undefined {
    return (this.rows.get(key) ?? (this.owner.adapter && this.load(key)))?.value;
  }

  set(key: TableKey, value: Value | undefined): void {
    const row = this.rows.get(key) ?? this.load(key);
    this.owner.willChange(row);
    row.value = value;
  }

  delete(key: TableKey): void {
    if (this.get(key) !== undefined) this.set(key, undefined);
  }

  /** All rows of a table with string keys, sorted by key. It reads the whole table, so keep it out of transactions. */
  entries(this: Table<Value, string>): [string, Value][] {
    const keys = new Set([...(this.owner.adapter?.keys(this.name) ?? []), ...(this.rows.keys() as Iterable<string>)]);
    const entries = [...keys].sort().map((key): [string, Value | undefined] => [key, this.get(key)]);
    return entries.filter((entry): entry is [string, Value] => entry[1] !== undefined);
  }

  private load(key: Key): Row<Value> {
    const bytes = this.owner.adapter?.get(this.name, String(key));
    const row = { table: this, key, value: bytes && this.codec.decode(bytes) };
    this.rows.set(key, row);
    this.owner.didLoad(bytes?.length ?? 0);
    return row;
  }
}
