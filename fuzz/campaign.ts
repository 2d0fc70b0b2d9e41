import { decodeModule, examineModule } from "../src/decode/index.ts";
import { binaryenModule } from "./binaryen.ts";
import { checkCases, type Case, type CheckOptions } from "./check.ts";
import { Coverage } from "./coverage.ts";
import { generateModule } from "./generate/index.ts";
import { mutate } from "./mutate.ts";
import { Random } from "./random.ts";
import { RULE_SETS } from "./rules.ts";
import { randomSetup } from "./setup.ts";

export interface Quota {
  readonly seed: number;
  readonly programs: number;
  readonly binaryen: number;
  readonly mutants: number;
  readonly seconds: number;
}

export interface Failure extends Case {
  /** The source, the seed and the case's place: `programs-7-1234-0`. */
  readonly name: string;
  readonly message: string;
}

type Source = "programs" | "binaryen" | "mutants";

const BATCH_SIZE = 40;
const MUTANTS_PER_MODULE = 25;
/** Binaryen's generator is slow to start, so each of its modules is tried in several ways. */
const SETUPS_PER_BINARYEN_MODULE = 4;
const STANDARD = RULE_SETS.standard.rules;

/** Each source makes its cases from one stream of random numbers, and may count for up to `most` of its quota. */
const SOURCES: Record<Source, (random: Random, most: number) => Case[]> = {
  programs(random) {
    const setup = randomSetup(random);
    return [{ bytes: generateModule(random, RULE_SETS[setup.rules].rules.features), setup }];
  },
  binaryen(random) {
    const bytes = binaryenModule(random);
    return Array.from({ length: SETUPS_PER_BINARYEN_MODULE }, () => {
      return { bytes, setup: { ...randomSetup(random, random.pick(["standard", "contrary"])), gas: 1_000_000 } };
    });
  },
  mutants(random, most) {
    const module = decodeModule(generateModule(random, STANDARD.features), STANDARD);
    return Array.from({ length: Math.min(MUTANTS_PER_MODULE, most) }, () => {
      return { bytes: mutate(random, module), setup: randomSetup(random, "standard") };
    });
  },
};

interface Drawn extends Case {
  readonly source: Source;
  readonly name: string;
}

export class Campaign {
  readonly counts = new Map<string, number>();
  readonly coverage = new Coverage();

  constructor(
    private readonly quota: Quota,
    private readonly options: CheckOptions = {},
  ) {}

  *failures(): Generator<Failure> {
    const deadline = Date.now() + 1000 * this.quota.seconds;
    const options = { ...this.options, tally: (name: string) => this.count(name, 1) };
    for (let batch = this.drawBatch(); batch.length > 0; batch = Date.now() < deadline ? this.drawBatch() : []) {
      for (const [index, found] of checkCases(batch, options).entries()) {
        const { source, ...example } = batch[index];
        const message = found ?? (source === "programs" ? invalidity(example) : undefined);
        if (message) yield { ...example, message };
        else if (source === "programs" && example.setup.rules === "standard") this.coverage.add(example);
      }
    }
  }

  /** Draws from the sources in step, so that a run which is cut short has had its share of each. */
  private drawBatch(): Drawn[] {
    const { quota } = this;
    const done = (source: Source): number => this.counts.get(source) ?? 0;
    const batch: Drawn[] = [];
    while (batch.length < BATCH_SIZE) {
      const open = (Object.keys(SOURCES) as Source[]).filter((source) => done(source) < quota[source]);
      if (open.length === 0) break;
      const source = open.reduce((a, b) => (done(a) / quota[a] <= done(b) / quota[b] ? a : b));
      const first = done(source);
      const cases = SOURCES[source](new Random(quota.seed, source, first), quota[source] - first);
      batch.push(
        ...cases.map((made, index) => ({ ...made, source, name: `${source}-${quota.seed}-${first}-${index}` })),
      );
      this.count(source, source === "binaryen" ? 1 : cases.length);
    }
    return batch;
  }

  private count(name: string, amount: number): void {
    this.counts.set(name, (this.counts.get(name) ?? 0) + amount);
  }
}

/** Our generator would pass every check if its modules were refused. Binaryen's does stray past Wasm 2.0 at times. */
function invalidity({ bytes }: Case): string | undefined {
  const problem = examineModule(bytes, STANDARD).problems.find(({ kind }) => kind !== "limit");
  return problem && `a generated module is refused: ${problem.message}`;
}
