import { InputError } from "../common/errors.ts";
import { sha256Hex } from "../common/hash.ts";
import type { StateAdapter, StateChange } from "./adapter.ts";
import { CheckedAdapter } from "./checked-adapter.ts";
import { HASH_NODES, MerkleIndex } from "./merkle.ts";
import { RowCache } from "./row-cache.ts";
import { History, type Snapshot } from "./snapshot.ts";
import { isArchive, Table } from "./table.ts";
import type { AnyTable, Key, Row, TableDefinition, TableOwner } from "./table.ts";

/** With an adapter, rows stay in memory up to about this many bytes. */
const CACHE_BYTES = 128 * 1024 * 1024;

/** For whoever keeps a copy of a state. */
export interface StateObserver {
  /** A commit has changed the row. */
  changed(row: Row): void;
  /** The adapter has taken all that was committed. */
  stored(): void;
}

/** All that a chain knows, as tables, with a journal that can undo changes to any earlier mark. */
export class State implements TableOwner {
  isPartial: boolean;
  observer: StateObserver | undefined = undefined;
  /** It hears of each change that is committed, in order, with what the row held before it. */
  listener: ((row: Row, before: unknown) => void) | undefined = undefined;
  protected readonly changedRows: Row[] = [];
  private readonly earlierValues: unknown[] = [];
  private readonly tables = new Map<TableDefinition<unknown>, Map<string, AnyTable>>();
  /** Rows that may be empty. They leave their tables only at a commit, since the journal may yet fill them again. */
  private readonly vacated: Row[] = [];
  /** With what each held at the last flush. Without an adapter it is filled only after `hold`. */
  private readonly unflushed = new Map<Row, unknown>();
  private readonly history = new History();
  private readonly cache: RowCache;
  private readonly checked: CheckedAdapter | undefined;
  /** Those that were opened since the last commit. Any that is still empty then is dropped. */
  private readonly newTables: AnyTable[] = [];
  private holds = false;
  private isInTransaction = false;
  private failedRead: { error: unknown } | undefined;

  /** Without an adapter, all rows live in memory. */
  constructor(
    readonly adapter: StateAdapter | undefined = undefined,
    cacheBytes = CACHE_BYTES,
  ) {
    this.isPartial = adapter !== undefined;
    this.cache = new RowCache(cacheBytes);
    this.checked = adapter === undefined ? undefined : new CheckedAdapter(adapter);
  }

  get isHeld(): boolean {
    return this.holds;
  }

  get unflushedCount(): number {
    return this.unflushed.size;
  }

  /** `scope` tells apart tables of one definition, such as the storage of two contracts. */
  table<Value, TableKey extends Key = string>(definition: TableDefinition<Value>, scope = ""): Table<Value, TableKey> {
    const table = this.tables.get(definition)?.get(scope) ?? this.register(new Table(definition, scope, this));
    return table as Table<Value, TableKey>;
  }

  /** These two take a `Table.name`, and know it once some table of its definition has been opened. */
  definitionOf(name: string): TableDefinition<unknown> | undefined {
    const wanted = name.slice(0, name.indexOf("/"));
    for (const definition of this.tables.keys()) if (definition.name === wanted) return definition;
    return undefined;
  }

  tableNamed(name: string): AnyTable | undefined {
    const definition = this.definitionOf(name);
    return definition && this.table<unknown, Key>(definition, name.slice(definition.name.length + 1));
  }

  /** A point that `rollback` can return to, until the next commit. Marks nest, and cost nothing to drop. */
  mark(): number {
    return this.changedRows.length;
  }

  /** Adds the scope of each row in the journal, or its key where the table has none. An instance's rows have its address. */
  noteOwners(owners: Set<string>): void {
    for (const { table, key } of this.changedRows) owners.add(table.scope === "" ? String(key) : table.scope);
  }

  rollback(mark: number): void {
    while (this.changedRows.length > mark) {
      const row = this.changedRows.pop() as Row;
      row.value = this.earlierValues.pop();
      if (row.value === undefined && !this.isPartial) this.vacated.push(row);
    }
  }

  /** A transaction is half done while it calls out, and anything that commits or rolls back would tear it. */
  requireIdle(): void {
    this.requireNoAdapterCall();
    if (!this.isInTransaction) return;
    throw new InputError("an import or a mock's function may read the chain, but not change it or call into it");
  }

  requireNoAdapterCall(): void {
    this.checked?.requireIdle();
  }

  /** Does the work of one transaction, which no other may interrupt. Whatever the work does not commit is undone. */
  transact<Value>(work: () => Value): Value {
    this.requireIdle();
    this.isInTransaction = true;
    try {
      const value = work();
      this.requireSoundReads();
      return value;
    } finally {
      this.isInTransaction = false;
      this.failedRead = undefined;
      this.rollback(0);
    }
  }

  /**
   * Brings the hashes of tables up to date, runs `last`, which can read them, and closes the journal. If it throws, the
   * journal is still open. The adapter hears of the changes at `flush`.
   */
  commit(last?: () => void): void {
    this.updateHashes();
    this.requireSoundReads();
    last?.();
    this.history.record(this.changedRows, this.earlierValues);
    this.closeJournal();
  }

  /** The hash, in hex, of a table that is defined as hashed, as of the last commit. */
  hashOf(table: Table<unknown>): string {
    return this.indexOf(table.name).root();
  }

  indexOf(tableName: string): MerkleIndex {
    return new MerkleIndex(this.table(HASH_NODES, tableName));
  }

  /** Until the next `flush` or `discard`, keeps track of commits even if there is no adapter. */
  hold(): void {
    this.holds = true;
  }

  /** Hands the adapter all that has been committed. If it throws, all of that is discarded, so that the two agree. */
  flush(): void {
    try {
      const changes = this.checked && this.unflushed.size > 0 ? this.changesToStore() : [];
      if (changes.length > 0) this.checked?.write(changes);
    } catch (error) {
      this.discard();
      throw error;
    }
    this.markStored();
  }

  /** The first half of a flush, for a caller that does the writing. `markStored` or `discard` must follow. */
  changesToStore(): StateChange[] {
    const changes: StateChange[] = [];
    for (const [row, earlier] of this.unflushed) {
      if (row.value === earlier) continue;
      const change = encodeRow(row);
      // A table of bytes encodes a value as itself, and the adapter must not share that with the cache.
      changes.push(change.value && change.value === row.value ? { ...change, value: change.value.slice() } : change);
      this.cache.weigh(row, change.value?.length ?? 0);
    }
    return changes;
  }

  markStored(): void {
    this.holds = false;
    if (this.unflushed.size === 0) return;
    if (this.adapter) this.observer?.stored();
    else for (const row of this.unflushed.keys()) if (row.value === undefined) this.vacated.push(row);
    this.unflushed.clear();
    if (this.cache.isFull && this.changedRows.length === 0) this.sweep();
  }

  /** Goes back to the last flush, or without an adapter to `hold`. */
  discard(): void {
    this.rollback(0);
    for (const [row, earlier] of this.unflushed) {
      this.willChange(row);
      row.value = earlier;
    }
    this.holds = false;
    this.history.record(this.changedRows, this.earlierValues);
    this.closeJournal();
    this.unflushed.clear();
  }

  /** The rows that differ from what `discard` would go back to, in no set order. Archives are left out. */
  pendingChanges(): StateChange[] {
    const changed = [...this.unflushed].filter(([row, earlier]) => row.value !== earlier && !isArchive(row.table.name));
    return changed.map(([row]) => encodeRow(row));
  }

  /** The rows that the adapter has not been given. Without one, that is all of them. */
  *unstoredRows(): Generator<Row> {
    if (this.adapter) return yield* this.unflushed.keys();
    for (const byScope of this.tables.values()) for (const table of byScope.values()) yield* table.rows.values();
  }

  countUnstoredRows(): number {
    if (this.adapter) return this.unflushed.size;
    let count = 0;
    for (const byScope of this.tables.values()) for (const table of byScope.values()) count += table.rows.size;
    return count;
  }

  /** Here and in `restore`, the journal must be empty. */
  snapshot(): Snapshot {
    return this.history.take();
  }

  /** As with a commit, the adapter hears of it at `flush`. */
  restore(snapshot: Snapshot): void {
    if (snapshot?.history !== this.history) throw new InputError("this is not a snapshot of this chain");
    this.history.restore(snapshot);
    this.closeJournal();
  }

  willChange(row: Row): void {
    this.changedRows.push(row);
    this.earlierValues.push(row.value);
  }

  load(asking: AnyTable, key: Key, purpose?: "read" | "add"): Row {
    if (this.cache.isFull && this.changedRows.length === 0 && this.unflushed.size === 0) this.sweep();
    const table = this.current(asking);
    const known = table === asking ? undefined : table.rows.get(key);
    if (known) return known;
    if (!this.checked) return addRow(table, key, undefined);
    const bytes = purpose === "add" ? undefined : this.read((adapter) => adapter.get(table.name, String(key)));
    // The cache cannot be swept while a transaction has changes, and a contract can ask for missing keys without end.
    if (purpose === "read" && !bytes && this.cache.isFull)
      return { table, key, value: undefined, isUsed: false, weight: 0 };
    const row = addRow(table, key, bytes && table.codec.decode(bytes));
    this.cache.add(row, bytes?.length ?? 0);
    return row;
  }

  keysOf(table: AnyTable): Iterable<Key> {
    return [...(this.read((adapter) => adapter.keys(table.name)) ?? []), ...this.current(table).rows.keys()];
  }

  successorOf(table: AnyTable): AnyTable | undefined {
    return this.tables.get(table.definition)?.get(table.scope);
  }

  protected current(table: AnyTable): AnyTable {
    return table.isDropped ? (this.successorOf(table) ?? this.register(table)) : table;
  }

  protected forget({ table, key }: Row): void {
    table.rows.delete(key);
    this.dropIfEmpty(table);
  }

  protected dropEmptyTables(): void {
    while (this.newTables.length > 0) this.dropIfEmpty(this.newTables.pop() as AnyTable);
  }

  private dropIfEmpty(table: AnyTable): void {
    if (table.rows.size > 0 || table.scope === "" || table.isDropped) return;
    this.tables.get(table.definition)?.delete(table.scope);
    table.isDropped = true;
  }

  private read<Value>(ask: (adapter: CheckedAdapter) => Value): Value | undefined {
    try {
      return this.checked && ask(this.checked);
    } catch (error) {
      if (this.isInTransaction) this.failedRead ??= { error };
      throw error;
    }
  }

  /** An import may catch what a read throws, and carry on. What comes of that is no result of the state. */
  private requireSoundReads(): void {
    if (this.failedRead) throw this.failedRead.error;
  }

  private register(table: AnyTable): AnyTable {
    let byScope = this.tables.get(table.definition);
    if (!byScope) this.tables.set(table.definition, (byScope = new Map()));
    byScope.set(table.scope, table);
    table.isDropped = false;
    if (table.scope !== "") this.newTables.push(table);
    return table;
  }

  private sweep(): void {
    this.cache.sweep((row) => this.forget(row));
  }

  private closeJournal(): void {
    const { changedRows, earlierValues, unflushed, observer, listener } = this;
    const isTracked = this.isPartial || this.holds;
    if (isTracked) changedRows.forEach((row, index) => unflushed.has(row) || unflushed.set(row, earlierValues[index]));
    if (listener) changedRows.forEach((row, index) => listener(row, earlierValues[index]));
    while (changedRows.length > 0) {
      const row = changedRows.pop() as Row;
      if (earlierValues.pop() !== row.value) observer?.changed(row);
      if (!isTracked && row.value === undefined) this.vacated.push(row);
    }
    while (this.vacated.length > 0) {
      const row = this.vacated.pop() as Row;
      if (row.value === undefined && !(isTracked && unflushed.has(row))) this.forget(row);
    }
    this.dropEmptyTables();
  }

  private updateHashes(): void {
    let changes: Map<AnyTable, Map<string, string | undefined>> | undefined;
    for (const { table, key, value } of this.changedRows) {
      if (!table.definition.hashed) continue;
      const valueHash = value === undefined ? undefined : sha256Hex(table.codec.encode(value));
      changes ??= new Map();
      changes.set(table, (changes.get(table) ?? new Map()).set(String(key), valueHash));
    }
    changes?.forEach((items, table) => this.indexOf(table.name).update(items));
  }
}

export function addRow(table: AnyTable, key: Key, value: unknown): Row {
  const row = { table, key, value, isUsed: false, weight: 0 };
  table.rows.set(key, row);
  return row;
}

export function encodeRow({ table, key, value }: Row): StateChange {
  return { table: table.name, key: String(key), value: value === undefined ? undefined : table.codec.encode(value) };
}
