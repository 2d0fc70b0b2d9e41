import type { Worker } from "node:worker_threads";
import { threadStarter } from "../../common/local/index.ts";
import { STATUS } from "./messages.ts";

/** A thread that its chain has let go waits this long for another, with its translated modules. */
const IDLE_MILLISECONDS = 5000;
const idle = new Map<Thread, NodeJS.Timeout>();

/** A worker thread. None keeps the process alive. */
export class Thread {
  readonly worker: Worker;
  private readonly statusWord = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

  private constructor() {
    this.worker = workerStarter()({ status: this.statusWord });
    // Whatever a worker fails at, the main thread does again, and meets the same fault if there is one.
    this.worker.on("error", () => {});
    this.worker.on("exit", () => Atomics.store(this.statusWord, 0, STATUS.dead));
    this.worker.unref();
  }

  static get idleCount(): number {
    return idle.size;
  }

  static hire(): Thread {
    for (const [thread, timer] of idle) {
      clearTimeout(timer);
      idle.delete(thread);
      if (thread.status === STATUS.ready) return thread;
    }
    return new Thread();
  }

  get status(): number {
    return Atomics.load(this.statusWord, 0);
  }

  /** Blocks, and tells whether the thread is ready. */
  waitForStart(milliseconds: number): boolean {
    Atomics.wait(this.statusWord, 0, STATUS.starting, milliseconds);
    return this.status === STATUS.ready;
  }

  /** For a thread that has been ordered to let go of its chain. It is ended unless it does so in time. */
  async dismiss(milliseconds: number): Promise<void> {
    if (this.status !== STATUS.ready || !(await this.replies(milliseconds))) return void (await this.end());
    idle.set(this, setTimeout(() => void this.end(), IDLE_MILLISECONDS).unref());
  }

  private replies(milliseconds: number): Promise<boolean> {
    return new Promise((resolve) => {
      const settle = (reply?: unknown): void => {
        clearTimeout(timer);
        this.worker.off("message", settle);
        resolve(reply !== undefined);
      };
      const timer = setTimeout(settle, milliseconds);
      this.worker.on("message", settle);
    });
  }

  private end(): Promise<number> {
    idle.delete(this);
    return this.worker.terminate();
  }
}

/** @throws InputError where there is no program for a worker, as inside a bundle. */
export function workerStarter(): (data: object) => Worker {
  return threadStarter("worker", "the option workers");
}
