import { InputError } from "../../common/errors.ts";
import { isArchive, ownBytes } from "../../state/index.ts";
import type { AsyncStateAdapter, StateAdapter, StateChange } from "../../state/index.ts";

/**
 * The rows of an asynchronous store, in memory, where a contract can read them without waiting. Archives stay in the
 * store. Values are kept as strings of bytes, which take a third of the room that small arrays do.
 */
export class Mirror implements StateAdapter {
  /** What was written while the chain was being made, which the store has yet to get. */
  readonly unsent: StateChange[] = [];
  private readonly tables = new Map<string, Map<string, string>>();
  /** The one table of the archive that transactions read. They need only its newest row. */
  private openTable: string | undefined;

  static async of(adapter: AsyncStateAdapter): Promise<Mirror> {
    const mirror = new Mirror();
    for await (const { table, key, value } of adapter.rows()) {
      if (!isArchive(table)) mirror.put({ table, key, value: ownBytes(value, table, key) });
    }
    return mirror;
  }

  get(table: string, key: string): Uint8Array | undefined {
    const text = this.tables.get(table)?.get(key);
    return text === undefined ? undefined : Buffer.from(text, "latin1");
  }

  keys(table: string): Iterable<string> {
    return this.tables.get(table)?.keys() ?? [];
  }

  write(changes: readonly StateChange[]): void {
    for (const change of changes) this.unsent.push(change);
    this.prepare(changes)();
  }

  keepOpenRow(row: StateChange): void {
    this.openTable = row.table;
    this.put(row);
  }

  /** Copies the changes now, before an adapter has them, and returns the function that applies them. */
  prepare(changes: readonly StateChange[]): () => void {
    const kept = changes.filter(({ table }) => !isArchive(table) || table === this.openTable);
    const texts = kept.map(({ table, key, value }) => [table, key, textOf(value)] as const);
    return () => {
      for (const [table, key, text] of texts) {
        if (table === this.openTable) this.tables.delete(table);
        this.putText(table, key, text);
      }
    };
  }

  private put({ table, key, value }: StateChange): void {
    this.putText(table, key, textOf(value));
  }

  private putText(table: string, key: string, text: string | undefined): void {
    let rows = this.tables.get(table);
    if (text !== undefined) {
      if (!rows) this.tables.set(table, (rows = new Map()));
      rows.set(key, text);
    } else if (rows?.delete(key) && rows.size === 0) this.tables.delete(table);
  }
}

function textOf(bytes: Uint8Array | undefined): string | undefined {
  return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

export function checkAdapterShape(adapter: AsyncStateAdapter): void {
  if ((["rows", "read", "write"] as const).every((name) => typeof adapter?.[name] === "function")) return;
  const advice = "A synchronous one goes to createChain or createRuntime";
  throw new InputError(`the option adapter must have the methods rows, read and write. ${advice}`);
}

/** Reads rows of the store itself, and copies them. */
export async function readRows(adapter: AsyncStateAdapter, table: string, keys: readonly string[]) {
  if (keys.length === 0) return [];
  const values = await adapter.read(table, [...keys]);
  if (values?.length !== keys.length) throw new InputError("the adapter's read must give one value for each key");
  return keys.map((key, index) => ownBytes(values[index], table, key));
}
