import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { threadStarter } from "../../../common/local/index.ts";
import { pack } from "./batch.ts";
import { holdsOnPool, type SignatureCheck } from "./check.ts";

interface Job {
  readonly check: SignatureCheck;
  resolve(verdict: boolean | Promise<boolean>): void;
}

/** More would check signatures faster than one thread can run their transactions. */
const MOST_THREADS = 4;
/** Threads are started once this many checks come in one turn, so a node under a light load has none. */
const BUSY_TURN = 4;
const LONGEST_BATCH = 32;

/** Keeps the process alive only while it has work. If it dies, Node's own pool takes that over. */
class CheckingThread {
  isReady = false;
  /** In the order sent. The first stands for the message that it is ready. */
  readonly batches: Job[][] = [[]];
  readonly worker: Worker;

  constructor(worker: Worker) {
    this.worker = worker
      .on("message", (verdicts: boolean[]) => this.receive(verdicts))
      .on("error", () => {})
      .on("exit", () => this.handOver());
    this.worker.unref();
  }

  send(jobs: Job[]): void {
    this.batches.push(jobs);
    this.worker.ref();
    this.worker.postMessage(pack(jobs.map(({ check }) => check)));
  }

  private receive(verdicts: readonly boolean[]): void {
    this.isReady = true;
    this.batches.shift()?.forEach(({ resolve }, index) => resolve(verdicts[index]));
    if (this.batches.length === 0) this.worker.unref();
  }

  private handOver(): void {
    this.isReady = false;
    this.batches.splice(0).flat().forEach(runOnPool);
  }
}

/** Checks signatures off the main thread, those of one turn of the event loop together. */
export class CheckingThreads {
  readonly threads: CheckingThread[] = [];
  private readonly waiting: Job[] = [];

  holds(check: SignatureCheck): Promise<boolean> {
    if (this.waiting.length === 0) setImmediate(() => this.dispatch());
    return new Promise((resolve) => this.waiting.push({ check, resolve }));
  }

  private dispatch(): void {
    const jobs = this.waiting.splice(0);
    if (jobs.length >= BUSY_TURN && this.threads.length === 0) this.start();
    const ready = this.threads.filter(({ isReady }) => isReady);
    if (ready.length === 0) return jobs.forEach(runOnPool);
    for (let first = 0; first < jobs.length; first += LONGEST_BATCH) {
      const idlest = ready.reduce((a, b) => (b.batches.length < a.batches.length ? b : a));
      idlest.send(jobs.slice(first, first + LONGEST_BATCH));
    }
  }

  /** One for each core, since the main thread often has nothing to do but wait for them. */
  private start(): void {
    const count = Math.min(MOST_THREADS, availableParallelism());
    try {
      const start = threadStarter("signature-worker", "a thread that checks signatures");
      while (this.threads.length < count) this.threads.push(new CheckingThread(start()));
    } catch {
      // Inside a bundle there is no program to start, and Node's own pool gives the same verdicts.
    }
  }
}

function runOnPool({ check, resolve }: Job): void {
  resolve(holdsOnPool(check));
}
