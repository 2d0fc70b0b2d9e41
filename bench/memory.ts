// Shows that memory levels off: over a million transfers, and over a thousand different modules in turn.
import { CACHE_BOUNDS } from "../src/engines/index.ts";
import { upToLastStep } from "./scenarios.ts";
import { startToken } from "./workloads/first-call.ts";
import { transferScenario } from "./workloads/token.ts";
import { succeeded } from "./workloads/transaction-sides.ts";

const READINGS = 10;
const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MB`.padStart(10);

function soak(title: string, count: number, work: () => void): void {
  console.log(`\n${title.padEnd(12)}      heap   buffers  resident`);
  for (let done = 1; done <= count; done++) {
    work();
    if (done % (count / READINGS) !== 0) continue;
    globalThis.gc?.();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    console.log(done.toLocaleString("en").padStart(12) + [heapUsed, arrayBuffers, rss].map(megabytes).join(""));
  }
}

console.log(
  `The cache holds ${CACHE_BOUNDS.programs} programs, and${megabytes(CACHE_BOUNDS.idleBytes)} of idle memories.`,
);
const { run } = await upToLastStep(transferScenario(10), "jit");
soak("Transfers", 1_000_000, () => succeeded(run()));
soak("Modules", 1000, () => startToken("jit", 3));
