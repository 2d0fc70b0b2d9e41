/** One row to store, or to remove if `value` is undefined. */
export interface StateChange {
  readonly table: string;
  readonly key: string;
  readonly value: Uint8Array | undefined;
}

/**
 * Where state is kept, if not in memory alone: tables of rows, which Tollway loads as it touches them. It needs no
 * rollback, since it is given only the changes of finished transactions. Names and keys may be empty or long, and may
 * hold any character. Tollway keeps the bytes that it is given, so they must not change afterwards.
 */
export interface StateAdapter {
  get(table: string, key: string): Uint8Array | undefined;
  /** The keys of a table, in any order. */
  keys(table: string): Iterable<string>;
  /** Stores all of the changes, or throws and stores none. */
  write(changes: readonly StateChange[]): void;
}
