// Takes one measurement in a process of its own, and prints it as JSON.
import { getHeapStatistics } from "node:v8";
import type { BackendChain, BlockItem } from "../../src/node.ts";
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
const { workers, db, holders = 1000, warmUp, count, inFlight = Infinity } = trial;
const workload: Workload = WORKLOADS[trial.workload];
let heapBytes = 0;

/** Gives the time from handing in each transaction to its receipt. */
async function stream(chain: BackendChain, first: number, length: number): Promise<Float64Array> {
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

const [openStart, residentBefore] = [performance.now(), process.memoryUsage.rss()];
const chain = workload.open({ workers, db }, holders);
const opening = {
  openMilliseconds: performance.now() - openStart,
  openMegabytes: (process.memoryUsage.rss() - residentBefore) / 1e6,
};
await stream(chain, 0, warmUp);
const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
const latencies = await stream(chain, warmUp, count);
const [milliseconds, cpu] = [performance.now() - start, process.cpuUsage(cpuBefore)];
await chain.close();
const measurement: Measurement = {
  perSecond: (1000 * count) / milliseconds,
  cpuMicroseconds: (cpu.user + cpu.system) / count,
  latencyMilliseconds: latencies.sort()[count >> 1],
  heapMegabytes: heapBytes / 1e6,
  ...opening,
};
console.log(JSON.stringify(measurement));
