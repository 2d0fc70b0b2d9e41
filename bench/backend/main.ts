// Usage: npm run bench:backend [-- threads|hashes|disk|postgres|waves|holders ...]. ROUNDS sets how often each side runs.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import path from "node:path";
import { startPostgres } from "../../src/backend/postgres/testing/server.ts";
import type { Measurement, Trial } from "./measure.ts";
import { ROOT } from "./package.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
/** Stores lie here, because a temporary folder may be in memory, where a sync costs nothing. */
const CACHE = path.join(ROOT, "node_modules", ".cache", "tollway-bench-backend");
/** Stands for a new store in each round. */
const NEW_STORE = "new";

function measure(trial: Trial): Measurement {
  const scratch = trial.db === NEW_STORE ? mkdtempSync(path.join(CACHE, "scratch-")) : undefined;
  const program = ["--import", "tsx", path.join(import.meta.dirname, "measure.ts")];
  try {
    const argument = JSON.stringify({ ...trial, db: scratch ?? trial.db });
    return JSON.parse(execFileSync(process.execPath, [...program, argument], { encoding: "utf8" }));
  } finally {
    if (scratch) rmSync(scratch, { recursive: true });
  }
}

/** Runs the sides in turn, each in a fresh process, and gives the median of each figure for each side. */
function compare(common: Trial, ...sides: (Partial<Trial> | (() => Partial<Trial>))[]): Measurement[] {
  const rounds = Array.from({ length: ROUNDS }, () =>
    sides.map((side) => measure({ ...common, ...(typeof side === "function" ? side() : side) })),
  );
  return sides.map((_, side) => {
    const names = Object.keys(rounds[0][side]) as (keyof Measurement)[];
    const median = (name: keyof Measurement) =>
      rounds.map((round) => round[side][name]).sort((a, b) => a - b)[ROUNDS >> 1];
    return Object.fromEntries(names.map((name) => [name, median(name)])) as unknown as Measurement;
  });
}

function rate({ perSecond, cpuMicroseconds }: Measurement): string {
  return `${Math.round(perSecond).toLocaleString("en")}/s (${cpuMicroseconds.toFixed(1)} µs of CPU each)`;
}

function printRatio(what: string, [base, other]: Measurement[], target: string): void {
  const ratio = (other.perSecond / base.perSecond).toFixed(2);
  console.log(`${what}: ${ratio} times (target ${target})\n  ${rate(other)} against ${rate(base)}`);
}

function storeOf(holders: number): string {
  const db = path.join(CACHE, `holders-${holders}`);
  if (existsSync(db)) return db;
  console.log(`making ${holders.toLocaleString("en")} holders in ${db}, once`);
  rmSync(`${db}.part`, { recursive: true, force: true });
  measure({ workload: "transfer", db: `${db}.part`, holders, warmUp: 0, count: 1 });
  renameSync(`${db}.part`, db);
  return db;
}

const SECTIONS: Record<string, () => void | Promise<void>> = {
  threads() {
    const sides = [{ workers: 1 }, { workers: 2 }];
    const independent = compare({ workload: "independent", warmUp: 500, count: 1000 }, ...sides);
    printRatio("two threads, independent calls", independent, "1.6");
    const cold = compare({ workload: "independent", warmUp: 0, count: 1500 }, ...sides);
    printRatio("the same from a cold start, the worker's included", cold, "none");
    printRatio(
      "two threads, all conflicting",
      compare({ workload: "conflicting", warmUp: 100, count: 600 }, ...sides),
      "0.85",
    );
    printRatio(
      "two threads, tiny calls",
      compare({ workload: "counter", warmUp: 20_000, count: 60_000 }, ...sides),
      "0.85",
    );
  },
  hashes() {
    const sides = compare(
      { workload: "transfer", warmUp: 30_000, count: 60_000, blockLength: 1000 },
      {},
      { hashOnce: true },
    );
    printRatio("blocks of 1,000 transfers among 1,000 holders, hashed once against a hash each", sides, "1.8");
  },
  disk() {
    const sides = compare({ workload: "transfer", warmUp: 10_000, count: 40_000 }, {}, { db: NEW_STORE });
    printRatio("token transfers among 1,000 holders, on disk against memory", sides, "0.33");
  },
  async postgres() {
    // The server's user may be unable to enter this one's folders, so both stores lie in one that all can.
    const parent = existsSync("/var/tmp") ? "/var/tmp" : tmpdir();
    const server = await startPostgres(parent);
    try {
      for (const [blockLength, count] of [
        [1000, 30_000],
        [100, 10_000],
      ]) {
        const urls: string[] = [];
        while (urls.length < ROUNDS) urls.push(await server.newDatabase());
        const stores = urls.flatMap((url, round) => [path.join(server.folder, `store-${blockLength}-${round}`), url]);
        const fresh = (): Partial<Trial> => ({ db: stores.shift() });
        const sides = compare({ workload: "transfer", warmUp: 10_000, count, blockLength }, fresh, fresh);
        printRatio(
          `blocks of ${blockLength} transfers among 1,000 holders, PostgreSQL against the store`,
          sides,
          "0.33",
        );
      }
      console.log("  The server's own CPU time is not counted.");
    } finally {
      server.remove();
    }
  },
  waves() {
    const common: Trial = { workload: "counter", workers: 8, db: NEW_STORE, warmUp: 20_000, count: 60_000 };
    const [full, ten] = compare(common, {}, { inFlight: 10, warmUp: 3000, count: 3000 });
    console.log("the ten-shard Waves counter, eight workers, on disk (no signatures, network or consensus)");
    for (const [load, side] of Object.entries({ "as fast as it takes them": full, "ten at a time": ten })) {
      console.log(`  ${load}: ${rate(side)}, median latency ${side.latencyMilliseconds.toFixed(2)} ms`);
    }
  },
  holders() {
    const sizes = [100_000, 1_000_000].map((holders) => ({ holders, db: storeOf(holders) }));
    const sides = compare({ workload: "transfer", warmUp: 10_000, count: 30_000 }, ...sizes);
    const ratio = (sides[0].perSecond / sides[1].perSecond).toFixed(2);
    console.log(`a transfer's time with 1,000,000 holders against 100,000: ${ratio} times (target under 2)`);
    for (const [index, side] of sides.entries()) {
      const megabytes = statSync(path.join(sizes[index].db, "state.mdb")).size / 1e6;
      const opening = `${side.openMilliseconds.toFixed(0)} ms and ${side.openMegabytes.toFixed(0)} MB`;
      console.log(`  ${rate(side)}, heap ${side.heapMegabytes.toFixed(0)} MB (target under 512)`);
      console.log(`    opening its ${megabytes.toFixed(0)} MB took ${opening} of memory`);
    }
  },
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = asked.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`there is no section ${unknown}. There are: ${Object.keys(SECTIONS).join(", ")}`);
mkdirSync(CACHE, { recursive: true });
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}; medians of ${ROUNDS}`);
for (const name of asked) await SECTIONS[name]();
