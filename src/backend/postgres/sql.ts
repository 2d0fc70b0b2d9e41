// The stored format. `tollway_records` holds the records of the disk store, as src/state/disk/records.ts describes
// them: they have keys that an index can take, whatever a row's own key is, and checksums.

export const FORMAT = 1;

export const CREATE_TABLES = `
  CREATE TABLE tollway_store (format integer NOT NULL, last_write text NOT NULL);
  CREATE TABLE tollway_records (key bytea PRIMARY KEY, value bytea NOT NULL);
  INSERT INTO tollway_store VALUES (${FORMAT}, '')`;

export const FIND_TABLES = `
  SELECT current_schema() AS schema, to_regclass(quote_ident(current_schema()) || '.tollway_store') IS NOT NULL AS found`;

/** The server lets go of a writer whose machine has vanished within a minute, and a commit is never merely buffered. */
export const SET_UP_WRITER = `
  SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3;
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;

/** The lock lasts as long as the session. The wait is for the server to notice that a writer has just died. */
export const TAKE_LOCK = `
  SET LOCAL lock_timeout = '2s';
  SELECT pg_advisory_lock(x'746f6c6c'::integer, oid::integer) FROM pg_namespace WHERE nspname = current_schema()`;

export const THIS_SESSION = `SELECT pid, backend_start::text AS start FROM pg_stat_activity WHERE pid = pg_backend_pid()`;
export const END_SESSION = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = $1 AND backend_start::text = $2`;

export const READ = `SELECT key, value FROM tollway_records WHERE key = ANY($1::bytea[])`;
export const PAGE_LENGTH = 1000;
export const SCAN = `SELECT key, value FROM tollway_records WHERE key >= $1 AND key < $2 ORDER BY key LIMIT ${PAGE_LENGTH}`;

/** One statement, and so one transaction. It changes nothing unless the last write is the one that we know of. */
export const WRITE = `
  WITH turn AS (UPDATE tollway_store SET last_write = $2 WHERE last_write = $1 RETURNING 1),
  removed AS (DELETE FROM tollway_records WHERE key = ANY($3::bytea[]) AND EXISTS (SELECT FROM turn)),
  stored AS (
    INSERT INTO tollway_records SELECT * FROM unnest($4::bytea[], $5::bytea[]) WHERE EXISTS (SELECT FROM turn)
    ON CONFLICT (key) DO UPDATE SET value = excluded.value)
  SELECT FROM turn`;

const BYTEA = 17;
const HEADER_BYTES = 20;

/** Returns a `bytea[]` in the binary form of the protocol. The driver would write it as hex, at several times the cost. */
export function byteaArray(items: readonly Uint8Array[]): Buffer {
  const bytes = Buffer.allocUnsafe(items.reduce((length, item) => length + 4 + item.length, HEADER_BYTES));
  let at = 0;
  // Dimensions, whether any item is null, the items' type, their number, and the first index.
  for (const word of [1, 0, BYTEA, items.length, 1]) at = bytes.writeInt32BE(word, at);
  for (const item of items) {
    at = bytes.writeInt32BE(item.length, at);
    bytes.set(item, at);
    at += item.length;
  }
  return bytes;
}
