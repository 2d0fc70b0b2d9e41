import { randomUUID } from "node:crypto";
import { checkWhole, membersOf } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import { labelOf, recordKey, recordValue, stateRanges, valueOf, type KeyRange } from "../../state/disk/index.ts";
import type { AsyncStateAdapter, StateChange, StoredRow } from "../../state/index.ts";
import { Session, type Access } from "./session.ts";
import { byteaArray, PAGE_LENGTH, READ, SCAN, WRITE } from "./sql.ts";
import { databaseError } from "./url.ts";

/** These are the options of `createPostgresAdapter`. */
export interface PostgresOptions {
  /** A read or a write keeps trying for this long after the connection is lost. The default is 10,000. */
  readonly reconnectMilliseconds?: number;
}

interface StoredRecord {
  readonly key: Buffer;
  readonly value: Buffer;
}

/** No record's key starts with this. */
const PAST_ALL_KEYS = Uint8Array.of(0xff);

/** @internal */
export class PostgresStore implements Required<AsyncStateAdapter> {
  readonly #session: Session;

  constructor(url: string, access: Access, { reconnectMilliseconds = 10_000 }: PostgresOptions = {}) {
    checkWhole(reconnectMilliseconds, "reconnectMilliseconds");
    this.#session = new Session(url, access, reconnectMilliseconds);
  }

  /** Whether the last write was sent, and no answer has told of its fate. */
  get isInDoubt(): boolean {
    const { sentWrite, lastWrite } = this.#session;
    return sentWrite !== undefined && sentWrite !== lastWrite;
  }

  connect(): Promise<void> {
    return this.#session.use(async () => {});
  }

  async *rows(): AsyncGenerator<StoredRow> {
    for (const range of stateRanges()) {
      for (let rest: KeyRange | undefined = range; rest;) {
        const page = await this.scan(rest);
        yield* page.rows;
        rest = page.rest;
      }
    }
  }

  /** Returns the first rows of a range, and the range of the others if there may be any. */
  async scan({ start, end = PAST_ALL_KEYS }: KeyRange): Promise<{ rows: StoredRow[]; rest?: KeyRange }> {
    const records = await this.#select(SCAN, [Buffer.from(start), Buffer.from(end)]);
    const rows = records.map((record) => ({ ...labelOf(record.key, record.value), value: this.#valueOf(record) }));
    if (records.length < PAGE_LENGTH) return { rows };
    return { rows, rest: { start: Uint8Array.of(...records[PAGE_LENGTH - 1].key, 0), end } };
  }

  async read(table: string, keys: readonly string[]): Promise<(Uint8Array | undefined)[]> {
    const storedKeys = keys.map((key) => Buffer.from(recordKey(table, key)));
    const records = await this.#select(READ, [byteaArray(storedKeys)]);
    const values = new Map(records.map((record) => [record.key.toString("latin1"), this.#valueOf(record)]));
    return storedKeys.map((key) => values.get(key.toString("latin1")));
  }

  async write(changes: readonly StateChange[]): Promise<void> {
    const [session, name, arrays] = [this.#session, randomUUID(), arraysOf(changes)];
    await session.use(async (client) => {
      // The connection was lost after the commit, and the new one has found it.
      if (session.lastWrite === name) return;
      session.sentWrite = name;
      const values = [session.lastWrite, name, ...arrays];
      const { rowCount } = await client.query({ text: WRITE, values }).catch((error) => {
        if (error.severity === "ERROR") session.sentWrite = undefined;
        throw error;
      });
      if (rowCount === 0) throw session.overtaken();
      session.lastWrite = name;
    });
  }

  /** It ends a copy. */
  async commit(): Promise<void> {
    await this.#session.use((client) => client.query("COMMIT"));
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  #select(text: string, values: Buffer[]): Promise<StoredRecord[]> {
    const session = this.#session;
    return session.use(async (client) => (session.hasTables ? (await client.query(text, values)).rows : []));
  }

  #valueOf(record: StoredRecord): Uint8Array {
    const value = valueOf(record.key, record.value);
    if (value) return value;
    const { table, key } = labelOf(record.key, record.value);
    const problem = `is damaged: row ${quote(key)} of table ${quote(table)} does not match its checksum`;
    throw databaseError(this.#session.url, `${problem}. Restore it from a backup`, "store-damaged");
  }
}

/** Returns the keys to remove, the keys to store, and their values. */
function arraysOf(changes: readonly StateChange[]): Buffer[] {
  const [removed, keys, values]: Uint8Array[][] = [[], [], []];
  for (const { table, key, value } of changes) {
    const storedKey = Buffer.from(recordKey(table, key));
    (value ? keys : removed).push(storedKey);
    if (value) values.push(Buffer.from(recordValue(storedKey, table, key, value)));
  }
  return [removed, keys, values].map(byteaArray);
}

/**
 * Returns an adapter for `openChain` or `openRuntime` that keeps state in PostgreSQL. It connects when it is first used,
 * makes its two tables if they are missing, and is their only writer until it is closed.
 * @example
 * const adapter = createPostgresAdapter("postgres://tollway@localhost/shop");
 */
export function createPostgresAdapter(url: string, options: PostgresOptions = {}): Required<AsyncStateAdapter> {
  membersOf(options, "the options of a PostgreSQL adapter", ["reconnectMilliseconds"]);
  return new PostgresStore(url, "write", options);
}
