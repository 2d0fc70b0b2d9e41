// PostgreSQL for commands and nodes, which block on it as they do on a disk. The connection is on a thread of its own.
import { MessageChannel, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { MessagePort, Worker } from "node:worker_threads";
import { InputError, messageOf, type ErrorCode } from "../../common/errors.ts";
import { threadStarter } from "../../common/local/index.ts";
import { FIRST_ROW_KEY, rangesOf, stateRanges, type KeyRange } from "../../state/disk/index.ts";
import { isArchive, type StateAdapter, type StateChange, type StoredRow } from "../../state/index.ts";
import type { Access } from "./session.ts";
import { PostgresStore } from "./store.ts";
import { checkUrl, databaseError } from "./url.ts";

type Method = "connect" | "scan" | "read" | "write" | "commit" | "close";
type Reply = { value: unknown } | { message: string; code: ErrorCode | undefined; isInDoubt: boolean };

/** The one shared word. */
const SIGNAL = { waiting: 0, answered: 1, ended: 2 };
/** Each request has limits of its own, far below this. It is for a thread that never started. */
const LONGEST_WAIT_MILLISECONDS = 600_000;

export class BlockingPostgres implements StateAdapter {
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private readonly signal = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  /** Whoever lists a table reads its rows next, so they are kept until the next listing or write. */
  private listed: { table: string; values: Map<string, Uint8Array> } | undefined;
  private ending: InputError | undefined;

  constructor(
    private readonly url: string,
    access: Access,
  ) {
    checkUrl(url);
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.worker = threadStarter("postgres-worker", "PostgreSQL")({ url, access, signal: this.signal });
    this.worker.on("error", () => {}).unref();
    this.worker.postMessage(port2, [port2]);
    try {
      this.ask("connect");
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get(table: string, key: string): Uint8Array | undefined {
    return this.listed?.table === table ? this.listed.values.get(key) : this.ask("read", table, [key])[0];
  }

  keys(table: string): Iterable<string> {
    const values = new Map(Array.from(this.scan(rangesOf(table)), ({ key, value }) => [key, value]));
    this.listed = { table, values };
    return values.keys();
  }

  rows(): Generator<StoredRow> {
    return this.scan([{ start: FIRST_ROW_KEY }]);
  }

  *stateRows(): Generator<StoredRow> {
    for (const row of this.scan(stateRanges())) if (!isArchive(row.table)) yield row;
  }

  write(changes: readonly StateChange[]): void {
    this.listed = undefined;
    this.ask("write", changes);
  }

  commit(): void {
    this.ask("commit");
  }

  close(): void {
    try {
      if (!this.ending) this.ask("close");
    } catch {
      // Ending the thread ends the connection all the same.
    }
    this.end(databaseError(this.url, "has been closed", "invalid-input"));
  }

  private *scan(ranges: readonly KeyRange[]): Generator<StoredRow> {
    for (const range of ranges) {
      for (let rest: KeyRange | undefined = range; rest;) {
        const page: Awaited<ReturnType<PostgresStore["scan"]>> = this.ask("scan", rest);
        yield* page.rows;
        rest = page.rest;
      }
    }
  }

  private ask<Name extends Method>(method: Name, ...given: Parameters<PostgresStore[Name]>) {
    if (this.ending) throw this.ending;
    Atomics.compareExchange(this.signal, 0, SIGNAL.answered, SIGNAL.waiting);
    this.port.postMessage([method, given]);
    const deadline = performance.now() + LONGEST_WAIT_MILLISECONDS;
    // The wake-up of the last answer may come late, so it is the word that counts.
    while (Atomics.load(this.signal, 0) === SIGNAL.waiting && performance.now() < deadline) {
      Atomics.wait(this.signal, 0, SIGNAL.waiting, LONGEST_WAIT_MILLISECONDS);
    }
    const reply: Reply | undefined = receiveMessageOnPort(this.port)?.message;
    if (reply && "value" in reply) return reply.value as Awaited<ReturnType<PostgresStore[Name]>>;
    const { message = "the thread that talks to PostgreSQL has ended", code, isInDoubt = true } = reply ?? {};
    if (method !== "write" || !isInDoubt) throw new InputError(message, { code: code ?? "store-unavailable" });
    const advice = "The last write may or may not be stored. Open the chain again, and look before you repeat it";
    throw this.end(new InputError(`${message}. ${advice}`, { code: "write-unknown" }));
  }

  private end(reason: InputError): InputError {
    this.port.close();
    void this.worker.terminate();
    return (this.ending = reason);
  }
}

/** The program of the thread. */
export function servePostgres(): void {
  const { url, access, signal } = workerData as { url: string; access: Access; signal: Int32Array };
  let store: PostgresStore | undefined;
  const ring = (word: number): void => void (Atomics.store(signal, 0, word), Atomics.notify(signal, 0));
  const answer = async ([method, given]: [Method, never[]]): Promise<Reply> => {
    try {
      store ??= new PostgresStore(url, access);
      return { value: await (store[method] as (...given: never[]) => unknown)(...given) };
    } catch (error) {
      const code = error instanceof InputError ? error.code : undefined;
      return { message: messageOf(error), code, isInDoubt: store?.isInDoubt ?? false };
    }
  };
  process.on("exit", () => ring(SIGNAL.ended));
  parentPort?.once("message", (port: MessagePort) =>
    port.on("message", async (request) => {
      port.postMessage(await answer(request));
      ring(SIGNAL.answered);
    }),
  );
}
