import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import type { Changes } from "./changes.ts";
import { STATUS, type Assignment, type ChainSetup, type Order, type Report, type Update } from "./messages.ts";
import { Thread } from "./thread.ts";

/** Threads that keep dying are not replaced for ever. */
const MOST_DEATHS = 16;
const RELEASE_MILLISECONDS = 500;

interface Member {
  readonly thread: Thread;
  readonly port: MessagePort;
}

/** The workers of one chain, with their replicas. The main thread talks to them without its event loop. */
export class Pool {
  members: Member[] = [];
  private readonly bell = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private heard = 0;
  private deaths = 0;

  constructor(
    readonly size: number,
    private readonly setup: ChainSetup,
    private readonly changes: Changes,
  ) {}

  get hasLoss(): boolean {
    return this.members.some(({ thread }) => thread.status === STATUS.dead);
  }

  /** Starts the workers that are missing, and brings all replicas up to date. */
  fill(): void {
    for (const { thread, port } of this.members) {
      if (thread.status !== STATUS.dead) continue;
      this.deaths++;
      port.close();
      this.members = this.members.filter((member) => member.thread !== thread);
    }
    const missing = this.deaths < MOST_DEATHS ? this.size - this.members.length : 0;
    const hired = Array.from({ length: missing }, () => this.hire());
    const update = this.update();
    const image = missing > 0 && update?.kind !== "image" ? this.changes.image() : update;
    for (const { port } of hired) port.postMessage(image);
    this.members.push(...hired);
  }

  /** Sends the replicas what has been committed since the last time. */
  update(): Update | undefined {
    const update = this.changes.takeUpdate();
    if (update) this.send(update);
    return update;
  }

  send(order: Order): void {
    for (const { port } of this.members) port.postMessage(order);
  }

  /** The reports that have come in. */
  *reports(): Generator<Report> {
    const rung = Atomics.load(this.bell, 0);
    if (rung === this.heard) return;
    this.heard = rung;
    for (const { port } of this.members) {
      for (let waiting; (waiting = receiveMessageOnPort(port));) yield waiting.message;
    }
  }

  /** Blocks until there is a new report, or the time is up. */
  wait(milliseconds: number): void {
    Atomics.wait(this.bell, 0, this.heard, milliseconds);
  }

  async close(): Promise<void> {
    this.send({ kind: "release" });
    const members = this.members.splice(0);
    await Promise.all(members.map(({ thread }) => thread.dismiss(RELEASE_MILLISECONDS)));
    for (const { port } of members) port.close();
  }

  private hire(): Member {
    const thread = Thread.hire();
    const { port1, port2 } = new MessageChannel();
    thread.worker.postMessage({ ...this.setup, port: port2, bell: this.bell } satisfies Assignment, [port2]);
    return { thread, port: port1 };
  }
}
