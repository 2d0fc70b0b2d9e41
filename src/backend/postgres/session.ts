import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "pg";
import { InputError, messageOf } from "../../common/errors.ts";
import { loadDependency } from "../../common/local/index.ts";
import { printable } from "../../common/text.ts";
import { CREATE_TABLES, END_SESSION, FIND_TABLES, FORMAT, SET_UP_WRITER, TAKE_LOCK, THIS_SESSION } from "./sql.ts";
import { checkUrl, databaseError } from "./url.ts";

/** A reader sees one moment, beside the writer. A `copy` is a writer whose writes are all one transaction. */
export type Access = "read" | "write" | "copy";

const MILLISECONDS = { connecting: 10_000, query: 120_000, keepAlive: 10_000, betweenAttempts: 100 };
/** SQLSTATEs of a connection that is lost, or of a server that is stopping, starting or full. */
const PASSING = /^(08|57P0|53300)/;
const LOCK_NOT_AVAILABLE = "55P03";
const DISK_FULL = "53100";

/** One connection to the store, which a writer makes again when it is lost. */
export class Session {
  /** Each write has a name. These are the last that is known to be stored, and the last that was sent. */
  lastWrite: string | undefined;
  sentWrite: string | undefined;
  /** A reader may find that nobody has made the tables. */
  hasTables = true;
  private readonly driver = loadDriver();
  private client: Client | undefined;
  private backend: { pid: number; start: string } | undefined;
  private ending: InputError | undefined;

  constructor(
    readonly url: string,
    private readonly access: Access,
    private readonly reconnectMilliseconds: number,
  ) {
    checkUrl(url);
  }

  /** Does the work again on a new connection for as long as it may. Only one call may be under way at a time. */
  async use<Value>(work: (client: Client) => Promise<Value>): Promise<Value> {
    for (let deadline: number | undefined; ;) {
      if (this.ending) throw this.ending;
      try {
        return await work(this.client ?? (await this.connect()));
      } catch (error) {
        if (!isPassing(error)) throw this.explained(error);
        await this.disconnect();
        deadline ??= performance.now() + this.reconnectMilliseconds;
        const mayGoOn = this.access === "write" && this.lastWrite !== undefined && performance.now() < deadline;
        if (!mayGoOn) throw this.explained(error);
        await sleep(MILLISECONDS.betweenAttempts);
      }
    }
  }

  /** What this writer holds in memory is out of date, so it must not go on. */
  overtaken(): InputError {
    const problem = "has been changed by another writer, or restored, since this one opened it. Open it again";
    return (this.ending = databaseError(this.url, problem, "store-in-use"));
  }

  close(): Promise<void> {
    this.ending = databaseError(this.url, "has been closed", "invalid-input");
    return this.disconnect();
  }

  private async connect(): Promise<Client> {
    if (this.access !== "write" && this.lastWrite !== undefined) throw new Error("the connection was lost");
    const client = new this.driver.Client({
      connectionString: this.url,
      fallback_application_name: "tollway",
      connectionTimeoutMillis: MILLISECONDS.connecting,
      query_timeout: MILLISECONDS.query,
      keepAlive: true,
      keepAliveInitialDelayMillis: MILLISECONDS.keepAlive,
    });
    client.on("error", () => void (this.client === client && this.disconnect()));
    try {
      await client.connect();
      if (this.access === "read") await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
      else await this.becomeWriter(client);
      await this.checkTables(client);
      if (this.access === "copy") await client.query("BEGIN");
      return (this.client = client);
    } catch (error) {
      await client.end().catch(() => {});
      throw error;
    }
  }

  /** Once the lock is ours, the last session has ended, and so its last write is either stored or gone for good. */
  private async becomeWriter(client: Client): Promise<void> {
    if (this.backend) await client.query(END_SESSION, [this.backend.pid, this.backend.start]);
    [this.backend] = (await client.query(THIS_SESSION)).rows;
    await client.query(SET_UP_WRITER);
    await client.query(TAKE_LOCK).catch((error) => {
      if (error.code !== LOCK_NOT_AVAILABLE) throw error;
      const problem = "is in use by another writer, and a store has one. Close it there, or use another schema";
      throw databaseError(this.url, problem, "store-in-use");
    });
  }

  private async checkTables(client: Client): Promise<void> {
    const [{ schema, found }] = (await client.query(FIND_TABLES)).rows;
    if (schema === null) throw databaseError(this.url, "has no schema of its search_path. Make one", "invalid-input");
    if (!found && this.access === "read") return void (this.hasTables = false);
    if (!found && this.lastWrite !== undefined) throw this.overtaken();
    if (!found) await client.query(CREATE_TABLES);
    const { rows } = await client.query("SELECT * FROM tollway_store");
    if (rows.length !== 1)
      throw databaseError(this.url, "is damaged: tollway_store must have one row", "store-damaged");
    const [{ format, last_write: stored }] = rows;
    if (format > FORMAT) {
      const problem = `has format ${format}, from a newer Tollway. This one reads format ${FORMAT}, so upgrade it`;
      throw databaseError(this.url, problem, "newer-format");
    }
    if (this.lastWrite !== undefined && stored !== this.lastWrite && stored !== this.sentWrite) throw this.overtaken();
    this.lastWrite = stored;
  }

  private async disconnect(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    await client?.end().catch(() => {});
  }

  /** The driver's own error is not kept as the cause, since it may hold the URL. */
  private explained(error: unknown): InputError {
    if (error instanceof InputError) return error;
    const { code } = error as { code?: string };
    const problem = `cannot be used: ${printable(messageOf(error) || String(code))}`;
    return databaseError(this.url, problem, code === DISK_FULL ? "disk-full" : "store-unavailable");
  }
}

/** An error of the server's own has a severity. Any other is the network's. */
function isPassing(error: unknown): boolean {
  const { severity, code = "" } = error as { severity?: string; code?: string };
  return !(error instanceof InputError) && ((severity !== "ERROR" && !/^(28|3D)/.test(code)) || PASSING.test(code));
}

function loadDriver(): typeof import("pg") {
  try {
    return loadDependency("pg", "PostgreSQL");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError("PostgreSQL needs the package pg, which Tollway does not install. Run `npm install pg`");
  }
}
