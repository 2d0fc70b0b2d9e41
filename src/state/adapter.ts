/** One row to store, or to remove if `value` is undefined. */
export interface StateChange {
  readonly table: string;
  readonly key: string;
  readonly value: Uint8Array | undefined;
}

/** A row that is in a store. */
export interface StoredRow extends StateChange {
  readonly value: Uint8Array;
}

/**
 * Where state is kept, if not in memory alone: tables of rows, which Tollway loads as it touches them. It needs no
 * rollback, since it is given only the changes of finished transactions. Names and keys may be empty or long, and may
 * hold any character. Bytes are copied both ways. No method may return a promise: see `AsyncStateAdapter`.
 */
export interface StateAdapter {
  /** Returns undefined or null if there is no such row. */
  get(table: string, key: string): Uint8Array | undefined | null;
  /** Lists the keys of a table, in any order. */
  keys(table: string): Iterable<string>;
  /** Stores all of the changes, or throws and stores none. */
  write(changes: readonly StateChange[]): void;
}

/**
 * The same tables, in a store that must be awaited. Tollway calls one method at a time. `checkAsyncAdapter` tests an
 * implementation.
 */
export interface AsyncStateAdapter {
  /** Lists all rows, in any order, once at the start. It may leave out the tables whose names start with `archive-`. */
  rows(): AsyncIterable<StoredRow>;
  /** Returns a value for each key, in order, with undefined or null where there is no row. */
  read(table: string, keys: readonly string[]): Promise<readonly (Uint8Array | undefined | null)[]>;
  /**
   * Stores all of the changes or none, and resolves once they are durable. It may reject without knowing which, as
   * when a connection is lost. Tollway then asks `read`, which must not answer while that write could still land.
   */
  write(changes: readonly StateChange[]): Promise<void>;
  /** The chain's or the runtime's `close` calls it, and so does a failure to open. */
  close?(): Promise<void>;
}
