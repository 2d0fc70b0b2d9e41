// What a worker thread does. It runs transactions against its replica, and reports what they read and wrote.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { ChainDefinition } from "../../chain/index.ts";
import { engineNamed } from "../../engines/index.ts";
import { DiskStore } from "../../state/disk/index.ts";
import { STATUS, type Assignment, type Batch, type ChainReference, type Order, type Report } from "./messages.ts";
import { Queue } from "./queue.ts";
import { Replica } from "./replica.ts";
import { Speculator } from "./speculation.ts";

class Service {
  private readonly store: DiskStore | undefined;
  private readonly replica: Replica;
  private speculator: Speculator | undefined;
  private batch: Batch | undefined;

  constructor(
    private readonly assignment: Assignment,
    private readonly definition: ChainDefinition,
  ) {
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
    const turn = {
      sequence: batch.sequences[index],
      version: this.replica.version,
      traces: batch.traces,
      isWanted: () => queue.isWanted(index),
    };
    this.report({ batch: batch.id, index, speculation: speculator.run(batch.items[index], turn) });
  }

  private createSpeculator(): Speculator {
    const { settings, engine } = this.assignment;
    const recipe = { definition: this.definition, settings, engine: engineNamed(engine) };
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
  const status: Int32Array = workerData.status;
  Atomics.store(status, 0, next);
  Atomics.notify(status, 0);
}

/** If `load` fails the thread ends, and the main thread does its share. */
export function serveChains(load: (chain: ChainReference) => Promise<ChainDefinition>): void {
  process.on("exit", () => announce(STATUS.dead));
  parentPort?.on("message", async (assignment: Assignment) =>
    new Service(assignment, await load(assignment.chain)).start(),
  );
  announce(STATUS.ready);
}
