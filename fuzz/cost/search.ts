// Climbs towards the programs that take the most time, or keep the most memory, for a unit of gas.
import { getHeapSpaceStatistics } from "node:v8";
import type { Random } from "../random.ts";
import { mutate, randomGenome, shapeOf, type Genome } from "./genes.ts";
import { moduleOf, paidFor, UnfitModule, type Subject } from "./subjects.ts";

export type Goal = "time" | "memory";

export interface Find {
  readonly genome: Genome;
  /** Nanoseconds or bytes for each unit of gas. */
  readonly cost: number;
}

const POPULATION = 6;
/** Memory shows only once it has outlived V8's young generation, which takes a longer run. */
const MEMORY_GAS_FACTOR = 20;

function oldHeapBytes(): number {
  const spaces = getHeapSpaceStatistics().filter(({ space_name: name }) => name !== "new_space");
  return spaces.reduce((sum, space) => sum + space.space_used_size, 0);
}

/** The clock would also count the time that other processes take. */
function processorNanoseconds(): number {
  const { user, system } = process.cpuUsage();
  return 1000 * (user + system);
}

/** The cost of a first call, so translation and new instances count. A call that ends early is held to the whole limit. */
async function costOf(subject: Subject, genome: Genome, goal: Goal): Promise<number> {
  const gasLimit = subject.shortGas * (goal === "memory" ? MEMORY_GAS_FACTOR : 1);
  const call = subject.open(await moduleOf(subject, shapeOf(subject, genome)), { gasLimit });
  if (goal === "memory") (globalThis.gc as () => void)();
  const read = goal === "memory" ? oldHeapBytes : processorNanoseconds;
  const before = read();
  const ending = call();
  return (read() - before) / Math.max(gasLimit, paidFor(ending));
}

/** Returns the costliest programs first. Any exception from a call is a fault of Tollway, and is thrown on. */
export async function search(subject: Subject, goal: Goal, random: Random, seconds: number): Promise<[Find[], number]> {
  let finds: Find[] = [];
  let tried = 0;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; tried++) {
    const isFresh = finds.length < POPULATION || random.chance(0.4);
    const genome = isFresh ? randomGenome(random, subject) : mutate(random, subject, random.pick(finds).genome);
    try {
      let cost = await costOf(subject, genome, goal);
      // A collection of earlier garbage looks like a find, so a new leader must show its cost twice.
      if (cost > (finds[0]?.cost ?? 0)) cost = Math.min(cost, await costOf(subject, genome, goal));
      finds = [...finds, { genome, cost }].sort((left, right) => right.cost - left.cost).slice(0, POPULATION);
    } catch (error) {
      if (!(error instanceof UnfitModule)) throw new Error(`${JSON.stringify(genome)} has failed`, { cause: error });
    }
  }
  return [finds, tried];
}
