import { InputError } from "../common/errors.ts";
import { sha256Hex } from "../common/hash.ts";
import type { StateAdapter, StateChange } from "./adapter.ts";
import { MerkleIndex, type MerkleNode } from "./merkle.ts";
import { History, type Snapshot } from "./snapshot.ts";
import { Table, type Key, type Row, type TableDefinition, type TableOwner } from "./table.ts";

const HASH_NODES: TableDefinition<MerkleNode> = { name: "hash" };

/** With an adapter, rows stay in memory up to about this many bytes. */
const CACHE_BYTES = 128 * 1024 * 1024;
const ROW_OVERHEAD_BYTES = 300;

/** All that a chain knows, as tables, with a journal that can undo changes to any earlier mark. */
export class State implements TableOwner {
  private readonly tables = new Map<TableDefinition<unknown>, Map<string, Table<unknown, Key>>>();
  private readonly changedRows: Row[] = [];
  private readonly earlierValues: unknown[] = [];
  /** Rows that may be empty. They leave their tables only at a commit, since the journal may yet fill them again. */
  private readonly vacated: Row[] = [];
  private readonly unflushed = new Set<Row>();
  private readonly history = new History();
  private cachedBytes = 0;

  /** Without an adapter, all rows live in memory. */
  constructor(readonly adapter: StateAdapter | undefined = undefined) {}

  /** `scope` tells apart tables of one definition, such as the storage of two contracts. */
  table<Value, TableKey extends Key = string>(definition: TableDefinition<Value>, scope = ""): Table<Value, TableKey> {
    let byScope = this.tables.get(definition);
    if (!byScope) this.tables.set(definition, (byScope = new Map()));
    let table = byScope.get(scope);
    if (!table) byScope.set(scope, (table = new Table<unknown, Key>(`${definition.name}/${scope}`, definition, this)));
    return table as Table<Value, TableKey>;
  }

  /** A point that `rollback` can return to, until the next commit. Marks nest, and cost nothing to drop. */
  mark(): number {
    return this.changedRows.length;
  }

  rollback(mark: number): void {
    while (this.changedRows.length > mark) {
      const row = this.changedRows.pop() as Row;
      row.value = this.earlierValues.pop();
      if (row.value === undefined) this.vacated.push(row);
    }
  }

  /** Makes all changes final, and brings the hashes of tables up to date. The adapter hears of them at `flush`. */
  commit(): void {
    this.updateHashes();
    this.history.record(this.changedRows, this.earlierValues);
    this.closeJournal();
  }

  /** The hash, in hex, of a table that is defined as hashed, as of the last commit. */
  hashOf(table: Table<unknown>): string {
    return this.indexOf(table).root();
  }

  /** Hands the adapter all that has been committed. If it throws, the changes are kept for the next flush. */
  flush(): void {
    if (!this.adapter) return;
    const changes = [...this.unflushed].map(encodeRow);
    if (changes.length > 0) this.adapter.write(changes);
    this.unflushed.clear();
    if (this.cachedBytes > CACHE_BYTES) this.forgetRows();
  }

  /** Here and in `restore`, the journal must be empty. */
  snapshot(): Snapshot {
    return this.history.take();
  }

  restore(snapshot: Snapshot): void {
    if (snapshot?.history !== this.history) throw new InputError("this is not a snapshot of this chain");
    this.history.restore(snapshot);
    this.closeJournal();
  }

  willChange(row: Row): void {
    this.changedRows.push(row);
    this.earlierValues.push(row.value);
  }

  didLoad(size: number): void {
    this.cachedBytes += ROW_OVERHEAD_BYTES + 2 * size;
  }

  private closeJournal(): void {
    while (this.changedRows.length > 0) {
      const row = this.changedRows.pop() as Row;
      this.earlierValues.pop();
      if (this.adapter) this.unflushed.add(row);
      else if (row.value === undefined) this.vacated.push(row);
    }
    while (this.vacated.length > 0) {
      const row = this.vacated.pop() as Row;
      if (!this.adapter && row.value === undefined) row.table.rows.delete(row.key);
    }
  }

  private updateHashes(): void {
    let changes: Map<Table<unknown, Key>, Map<string, string | undefined>> | undefined;
    for (const { table, key, value } of this.changedRows) {
      if (!table.definition.hashed) continue;
      const valueHash = value === undefined ? undefined : sha256Hex(table.codec.encode(value));
      changes ??= new Map();
      changes.set(table, (changes.get(table) ?? new Map()).set(String(key), valueHash));
    }
    changes?.forEach((items, table) => this.indexOf(table).update(items));
  }

  private indexOf(table: Table<unknown, Key>): MerkleIndex {
    return new MerkleIndex(this.table(HASH_NODES, table.name));
  }

  private forgetRows(): void {
    for (const byScope of this.tables.values()) for (const table of byScope.values()) table.rows.clear();
    this.cachedBytes = 0;
  }
}

function encodeRow({ table, key, value }: Row): StateChange {
  return { table: table.name, key: String(key), value: value === undefined ? undefined : table.codec.encode(value) };
}
