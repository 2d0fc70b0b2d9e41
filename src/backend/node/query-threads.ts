// A query may run for as long as its energy lasts, and the node must go on answering. So a long one runs on another
// thread, which asks this one for each row that it reads.
import { parentPort, receiveMessageOnPort, workerData, type MessagePort, type Worker } from "node:worker_threads";
import type { ChainCatalog, Result, Transaction } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { threadStarter } from "../../common/local/index.ts";
import type { StateChange } from "../../state/index.ts";
import { Fork, type StateView } from "./fork.ts";
import type { Caller } from "./grpc/service.ts";
import { LIMITS } from "./limits.ts";
import { StatusError } from "./status.ts";

interface Order {
  readonly chain: string;
  readonly options: object;
  readonly transaction: Transaction;
}

/** Without a key, it asks for the table's keys. */
interface Question {
  readonly table: string;
  readonly key?: string;
}

interface Report {
  readonly result: Result;
  readonly changes: readonly StateChange[];
}

interface Job {
  readonly fork: Fork;
  readonly transaction: Transaction;
  readonly caller: Caller | undefined;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface Thread {
  readonly worker: Worker;
  /** It is 1 while an answer is waiting. */
  readonly bell: Int32Array;
  job?: Job;
  idleTimer?: NodeJS.Timeout;
}

const IDLE_MILLISECONDS = 30_000;
/** How often it looks for queries whose clients have gone. */
const SWEEP_MILLISECONDS = 200;

export class QueryThreads {
  private readonly threads = new Set<Thread>();
  private waiting: Job[] = [];
  private sweeper: NodeJS.Timeout | undefined;

  /** Executes the transaction on the fork, which nothing else may change meanwhile. */
  execute(fork: Fork, transaction: Transaction, caller: Caller | undefined): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (!starter()) return resolve(fork.execute(transaction));
      if (this.waiting.length >= LIMITS.waitingQueries) {
        throw new StatusError("RESOURCE_EXHAUSTED", "too many long queries are waiting. Send it again later");
      }
      this.waiting.push({ fork, transaction, caller, resolve, reject });
      this.dispatch();
    });
  }

  close(): void {
    const stopped = new StatusError("UNAVAILABLE", "the node has stopped");
    for (const job of this.waiting.splice(0)) job.reject(stopped);
    for (const thread of this.threads) this.end(thread, stopped);
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      const thread = [...this.threads].find(({ job }) => !job) ?? this.start();
      if (!thread) break;
      const { fork, transaction } = (thread.job = this.waiting.shift() as Job);
      clearTimeout(thread.idleTimer);
      thread.worker.postMessage({ chain: fork.definition.name, options: fork.options, transaction } satisfies Order);
    }
    // This timer is also what keeps the process alive for a query.
    if ([...this.threads].some(({ job }) => job)) this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MILLISECONDS);
    else this.sweeper = void clearInterval(this.sweeper);
  }

  private start(): Thread | undefined {
    if (this.threads.size === LIMITS.queryThreads) return undefined;
    const bell = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const thread = { worker: starter()?.({ bell }) as Worker, bell };
    thread.worker.on("message", (message) => this.hear(thread, message));
    thread.worker.on("error", (error) => this.end(thread, error)).unref();
    this.threads.add(thread);
    return thread;
  }

  private hear(thread: Thread, message: Question | Report): void {
    const { job, worker, bell } = thread;
    if (!job) return;
    if ("result" in message) return this.finish(thread, job, message);
    try {
      worker.postMessage(answerTo(message, job.fork.rows));
      Atomics.store(bell, 0, 1);
      Atomics.notify(bell, 0);
    } catch (error) {
      this.end(thread, error);
    }
  }

  private finish(thread: Thread, job: Job, { result, changes }: Report): void {
    job.fork.adopt(changes);
    job.resolve(result);
    thread.job = undefined;
    thread.idleTimer = setTimeout(() => this.end(thread, undefined), IDLE_MILLISECONDS).unref();
    this.dispatch();
  }

  private sweep(): void {
    const cancelled = new StatusError("CANCELLED", "the client has gone");
    for (const job of this.waiting) if (job.caller?.isGone) job.reject(cancelled);
    this.waiting = this.waiting.filter(({ caller }) => !caller?.isGone);
    for (const thread of this.threads) if (thread.job?.caller?.isGone) this.end(thread, cancelled);
  }

  private end(thread: Thread, error: unknown): void {
    thread.job?.reject(error);
    thread.job = undefined;
    clearTimeout(thread.idleTimer);
    this.threads.delete(thread);
    void thread.worker.terminate();
    this.dispatch();
  }
}

/** Inside a user's bundle there is no program for a thread. */
function starter(): ReturnType<typeof threadStarter> | undefined {
  try {
    return threadStarter("query-worker", "a long query");
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function answerTo({ table, key }: Question, view: StateView): unknown {
  if (key === undefined) return [...view.keys(table)];
  const value = view.get(table, key);
  // A view of a larger buffer would take all of that along.
  return value && new Uint8Array(value);
}

/** The other side: what a query's thread does. */
export function serveQueries(chains: ChainCatalog): void {
  const port = parentPort as MessagePort;
  const bell: Int32Array = workerData.bell;
  const ask = <Answer>(question: Question): Answer => {
    Atomics.store(bell, 0, 0);
    port.postMessage(question);
    while (Atomics.load(bell, 0) === 0) Atomics.wait(bell, 0, 0);
    return receiveMessageOnPort(port)?.message;
  };
  const view: StateView = { get: (table, key) => ask({ table, key }), keys: (table) => ask({ table }) };
  port.on("message", ({ chain, options, transaction }: Order) => {
    const fork = new Fork(chains.named(chain), options, view);
    // A function cannot pass to another thread.
    const result = { ...fork.execute(transaction), decode: undefined };
    port.postMessage({ result, changes: fork.rows.changes() } satisfies Report);
  });
}
