import type { DiskStore } from "../../state/disk/index.ts";
import type { AnyTable, Key } from "../../state/index.ts";
import type { Update } from "./messages.ts";

/** Rows that were read from the store are forgotten when they pass about this many bytes. */
const CACHE_BYTES = 32 * 1024 * 1024;
const ROW_OVERHEAD_BYTES = 300;

/** A row as it was sent, until it is first read, and from then on as its value. */
type ReplicaRow = { bytes: Uint8Array } | { value: unknown };
type Tables = Map<string, Map<string, ReplicaRow>>;

/**
 * A worker's view of the state: the rows that it was sent, over the store if there is one. The store may be ahead of
 * `version`, but only in rows that have changed since, and a speculation that read one of those is never adopted.
 */
export class Replica {
  version = 0;
  private readonly sent: Tables = new Map();
  private readonly cached: Tables = new Map();
  private cachedBytes = 0;

  constructor(private readonly store: DiskStore | undefined) {}

  apply({ kind, version, rows }: Update): void {
    if (kind === "image") {
      this.sent.clear();
      this.forgetCached();
      this.store?.catchUp();
    }
    for (const { table, key, value } of rows) {
      if (value || this.store) rowsOf(this.sent, table).set(key, value ? { bytes: value } : { value });
      else this.sent.get(table)?.delete(key);
    }
    this.version = version;
  }

  get(table: AnyTable, key: Key): unknown {
    const text = String(key);
    const entry = this.sent.get(table.name)?.get(text) ?? this.cached.get(table.name)?.get(text);
    if (!entry) return this.store && this.load(this.store, table, text);
    if ("value" in entry) return entry.value;
    const value = table.codec.decode(entry.bytes);
    rowsOf(this.sent, table.name).set(text, { value });
    return value;
  }

  private load(store: DiskStore, table: AnyTable, key: string): unknown {
    if (this.cachedBytes > CACHE_BYTES) this.forgetCached();
    const bytes = store.get(table.name, key);
    const value = bytes && table.codec.decode(bytes);
    rowsOf(this.cached, table.name).set(key, { value });
    this.cachedBytes += ROW_OVERHEAD_BYTES + key.length + 2 * (bytes?.length ?? 0);
    return value;
  }

  private forgetCached(): void {
    this.cached.clear();
    this.cachedBytes = 0;
  }
}

function rowsOf(tables: Tables, name: string): Map<string, ReplicaRow> {
  let rows = tables.get(name);
  if (!rows) tables.set(name, (rows = new Map()));
  return rows;
}
