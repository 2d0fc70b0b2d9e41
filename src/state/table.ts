import { DATA_CODEC, type Codec } from "./codec.ts";

/** A table has keys of one kind. To an adapter, a number is its decimal digits. */
export type Key = string | number;

/** Declare one as a constant, and open it with `State.table`. Its name and codec are part of the stored format. */
export interface TableDefinition<Value> {
  /** Holds no slash. One that starts with `archive-` is a record of the past, which no transaction reads. */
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
  /** These two are the cache's. */
  isUsed: boolean;
  weight: number;
}

/** What a table needs of its state. */
export interface TableOwner {
  /** Whether a key may have a value though `rows` lacks it. */
  readonly isPartial: boolean;
  /** Gives the row of a key that `rows` lacks. One that is only to be read may be left out of `rows`. */
  load(table: AnyTable, key: Key, purpose?: "read" | "add"): Row;
  /** Returns the table that has taken the place of a dropped one, if any has. */
  successorOf(table: AnyTable): AnyTable | undefined;
  keysOf(table: AnyTable): Iterable<Key>;
  /** Called before a row's value is replaced. */
  willChange(row: Row): void;
}

export type AnyTable = Table<unknown, Key>;

/** Values are held as they are given and handed out as they are held, so nobody may change one. Replace it. */
export class Table<Value, TableKey extends Key = string> {
  readonly name: string;
  readonly codec: Codec<Value>;
  readonly rows = new Map<Key, Row<Value>>();
  /** A state lets go of a table that has no rows in memory. Whoever still holds it can go on using it. */
  isDropped = false;

  constructor(
    readonly definition: TableDefinition<Value>,
    readonly scope: string,
    private readonly owner: TableOwner,
  ) {
    this.name = `${definition.name}/${scope}`;
    this.codec = definition.codec ?? (DATA_CODEC as Codec<Value>);
  }

  get(key: TableKey): Value | undefined {
    const row = this.rows.get(key);
    if (row === undefined) {
      if (this.owner.isPartial) return this.owner.load(this, key, "read").value as Value | undefined;
      return this.isDropped ? (this.owner.successorOf(this)?.get(key) as Value | undefined) : undefined;
    }
    row.isUsed = true;
    return row.value;
  }

  set(key: TableKey, value: Value | undefined): void {
    const row = this.rows.get(key) ?? this.load(key);
    this.owner.willChange(row);
    row.value = value;
  }

  /** Sets a key that is known to have no value, which spares the adapter a search for it. */
  add(key: TableKey, value: Value): void {
    const row = this.rows.get(key) ?? (this.owner.load(this, key, "add") as Row<Value>);
    this.owner.willChange(row);
    row.value = value;
  }

  delete(key: TableKey): void {
    if (this.get(key) !== undefined) this.set(key, undefined);
  }

  /** All rows of a table with string keys, sorted by key. It reads the whole table, so keep it out of transactions. */
  entries(this: Table<Value, string>): [string, Value][] {
    const keys = [...new Set(this.owner.keysOf(this) as Iterable<string>)];
    const entries = keys.sort().map((key): [string, Value | undefined] => [key, this.get(key)]);
    return entries.filter((entry): entry is [string, Value] => entry[1] !== undefined);
  }

  private load(key: Key): Row<Value> {
    return this.owner.load(this, key) as Row<Value>;
  }
}

export const ARCHIVE_PREFIX = "archive-";

/** Whether the table of this name is a record of the past, such as receipts, and so no part of the state proper. */
export function isArchive(table: string): boolean {
  return table.startsWith(ARCHIVE_PREFIX);
}
