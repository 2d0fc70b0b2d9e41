// What `db` may name: a folder, or a PostgreSQL database.
import { InputError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { DiskStore, holdsStore } from "../state/disk/index.ts";
import type { StateAdapter, StoredRow } from "../state/index.ts";
import { BlockingPostgres, isPostgresUrl, labelOf } from "./postgres/index.ts";

export interface Store extends StateAdapter {
  /** Lists every row, with the rows of a table together. */
  rows(): Generator<StoredRow>;
  /** Lists all but archives. */
  stateRows(): Generator<StoredRow>;
  close(): void;
}

const COPIED_AT_ONCE = { rows: 10_000, bytes: 16 * 2 ** 20 };
const OTHER_URL = /^[a-z][a-z\d+.-]+:\/\//i;

/** Opens a store for its one writer, and makes it if there is none. */
export function openStore(db: string): Store {
  return isDatabase(db) ? new BlockingPostgres(db, "write") : DiskStore.open(db);
}

/** Opens a store as it is at this moment, even while it is written. */
export function readStore(db: string): Store {
  return isDatabase(db) ? new BlockingPostgres(db, "read") : DiskStore.read(db);
}

/** A database can tell only once it is opened. */
export function mayHoldStore(db: string): boolean {
  return isDatabase(db) || holdsStore(db);
}

/** Returns the name of a store for a message, with no password in it. */
export function storeLabel(db: string): string {
  return isPostgresUrl(db) ? labelOf(db) : printable(db);
}

/**
 * Copies a store as it is at one moment. The store may be in use. Either side may be a folder or a PostgreSQL URL, and
 * the target must hold no store yet.
 * @example
 * await copyStore("chain-data", "backup");
 */
export async function copyStore(db: string, target: string): Promise<void> {
  const store = readStore(db);
  try {
    if (isDatabase(db) && store.rows().next().done) throw new InputError(`${storeLabel(db)} holds no store`);
    if (isDatabase(target)) copyIntoDatabase(store, target);
    else if (store instanceof DiskStore) await store.copyTo(target);
    else await DiskStore.fill(target, batchesOf(store));
  } finally {
    store.close();
  }
}

function copyIntoDatabase(store: Store, url: string): void {
  const target = new BlockingPostgres(url, "copy");
  try {
    if (!target.rows().next().done) throw new InputError(`${labelOf(url)} holds a store already. Name an empty one`);
    for (const rows of batchesOf(store)) target.write(rows);
    target.commit();
  } finally {
    target.close();
  }
}

function* batchesOf(store: Store): Generator<StoredRow[]> {
  let [rows, bytes] = [[] as StoredRow[], 0];
  for (const row of store.rows()) {
    bytes += row.value.length;
    if (rows.push(row) < COPIED_AT_ONCE.rows && bytes < COPIED_AT_ONCE.bytes) continue;
    yield rows;
    [rows, bytes] = [[], 0];
  }
  yield rows;
}

/** Any other URL would become a folder, with its password for a name. */
function isDatabase(db: string): boolean {
  if (isPostgresUrl(db)) return true;
  if (!OTHER_URL.test(db)) return false;
  throw new InputError("a store is a folder or a URL that starts with postgres://, and this is another kind of URL");
}
