// The program of a worker thread. It runs transactions against its replica, and reports what they read and wrote.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { chainNamed } from "../../host/index.ts";
import { engineNamed } from "../../engines/index.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { STATUS, type Assignment, type Batch, type Order, type Report } from "./messages.ts";
import { Queue } from "./queue.ts";
import { Replica } from "./replica.ts";
import { Speculator } from "./speculation.ts";

const status: Int32Array = workerData.status;

class Service {
  private readonly store: DiskStore | undefined;
  private readonly replica: Replica;
  private speculator: Speculator | undefined;
  private batch: Batch | undefined;

  constructor(private readonly assignment: Assignment) {
    this.store = assignment.db === undefined ? undefined : DiskStore.follow(assignment.db);
    this.replica = new Replica(this.store);
  }

  start(): void {
    this.assignment.port.on("message", (order: Order) => {
      this.obey(order);
      while (this.batch) this.step(this.batch);
    });
  }

  private obey(order: Order): void {
    if (order.kind === "batch") this.batch = order;
    else if (order.kind !== "release") this.replica.apply(order);
    else {
      this.batch = undefined;
      this.store?.close();
      this.assignment.port.close();
      parentPort?.postMessage("released");
    }
  }

  private step(batch: Batch): void {
    const queue = new Queue(batch.queue);
    const index = queue.take();
    if (index === undefined) {
      // A reader that sleeps on an old view would keep the store from reusing space.
      this.store?.catchUp();
      if (queue.isEmpty) this.batch = undefined;
      else queue.wait();
      return;
    }
    const { port } = this.assignment;
    for (let waiting; this.batch === batch && (waiting = receiveMessageOnPort(port));) this.obey(waiting.message);
    if (this.batch !== batch) return;
    const speculator = (this.speculator ??= this.createSpeculator());
    const turn = { sequence: batch.sequences[index], version: this.replica.version, traces: batch.traces };
    this.report({ batch: batch.id, index, speculation: speculator.run(batch.items[index], turn) });
  }

  private createSpeculator(): Speculator {
    const { chain, settings, engine } = this.assignment;
    const recipe = { definition: chainNamed(chain), settings, engine: engineNamed(engine) };
    return new Speculator(recipe, (table, key) => this.replica.get(table, key), true);
  }

  private report(report: Report): void {
    const { port, bell } = this.assignment;
    try {
      port.postMessage(report);
    } catch {
      // A trace can be too deep to send.
      port.postMessage({ ...report, speculation: undefined });
    }
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  }
}

function announce(next: number): void {
  Atomics.store(status, 0, next);
  Atomics.notify(status, 0);
}

process.on("exit", () => announce(STATUS.dead));
parentPort?.on("message", (assignment: Assignment) => new Service(assignment).start());
announce(STATUS.ready);
