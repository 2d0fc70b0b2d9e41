// Takes one measurement in a process of its own, and prints it as JSON.
import { getHeapStatistics } from "node:v8";
import type { AsyncChain, BackendChain, BlockItem } from "../../src/node.ts";
import { loadPostgres, openChain } from "./package.ts";
import { WORKLOADS, type Workload } from "./workloads.ts";

export interface Trial {
  readonly workload: keyof typeof WORKLOADS;
  readonly workers?: number;
  readonly db?: string;
  readonly holders?: number;
  /** Transactions before the clock starts, and after. */
  readonly warmUp: number;
  readonly count: number;
  /** How many may be waiting for their receipts. The default is as many as the stream takes. */
  readonly inFlight?: number;
  /** With this, transactions go in blocks of this length, and not in a stream. */
  readonly blockLength?: number;
  readonly hashOnce?: boolean;
}

export interface Measurement {
  readonly perSecond: number;
  readonly cpuMicroseconds: number;
  readonly latencyMilliseconds: number;
  readonly heapMegabytes: number;
  readonly openMilliseconds: number;
  /** How much the resident memory grew on opening, mapped pages of the store included. */
  readonly openMegabytes: number;
}

const trial: Trial = JSON.parse(process.argv[2]);
const { workers, db, holders = 1000, warmUp, count, inFlight = Infinity, blockLength, hashOnce } = trial;
const workload: Workload = WORKLOADS[trial.workload];
let heapBytes = 0;

/** Gives the time from handing in each transaction to its receipt. */
async function stream(chain: BackendChain | AsyncChain, first: number, length: number): Promise<Float64Array> {
  const times = new Float64Array(length);
  for (let sent = 0, received = 0; sent < length;) {
    const end = Math.min(length, sent + inFlight);
    const items = function* (): Generator<BlockItem> {
      while (sent < end) {
        times[sent] = performance.now();
        yield workload.item(first + sent++, holders);
      }
    };
    for await (const { outcome, message } of chain.executeStream(items())) {
      if (outcome !== "success") throw new Error(`transaction ${received} failed: ${message}`);
      times[received] = performance.now() - times[received];
      if (received++ % 1024 === 0) heapBytes = Math.max(heapBytes, getHeapStatistics().total_heap_size);
    }
  }
  return times;
}

/** Gives the time of each block. */
async function blocks(chain: BackendChain | AsyncChain, first: number, length: number): Promise<Float64Array> {
  const times: number[] = [];
  for (let sent = 0; sent < length;) {
    const items = Array.from({ length: blockLength as number }, () => workload.item(first + sent++, holders));
    const start = performance.now();
    const failed = (await chain.executeBlock(items, { hashOnce })).find(({ outcome }) => outcome !== "success");
    if (failed) throw new Error(`a transaction failed: ${failed.message}`);
    times.push(performance.now() - start);
  }
  return Float64Array.from(times);
}

/** PostgreSQL is set up as a folder is, and then measured through the awaited chain. */
async function open(): Promise<BackendChain | AsyncChain> {
  const chain = workload.open({ workers, db }, holders);
  if (!db?.startsWith("postgres:")) return chain;
  await chain.close();
  const { createPostgresAdapter } = await loadPostgres();
  return openChain({ chain: chain.definition.name as "concordium", adapter: createPostgresAdapter(db) });
}

const run = blockLength ? blocks : stream;
const [openStart, residentBefore] = [performance.now(), process.memoryUsage.rss()];
const chain = await open();
const opening = {
  openMilliseconds: performance.now() - openStart,
  openMegabytes: (process.memoryUsage.rss() - residentBefore) / 1e6,
};
await run(chain, 0, warmUp);
const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
const latencies = await run(chain, warmUp, count);
const [milliseconds, cpu] = [performance.now() - start, process.cpuUsage(cpuBefore)];
await chain.close();
const measurement: Measurement = {
  perSecond: (1000 * count) / milliseconds,
  cpuMicroseconds: (cpu.user + cpu.system) / count,
  latencyMilliseconds: latencies.sort()[latencies.length >> 1],
  heapMegabytes: heapBytes / 1e6,
  ...opening,
};
console.log(JSON.stringify(measurement));
