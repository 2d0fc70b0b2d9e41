import { decodeModule, examineModule } from "../src/decode/index.ts";
import { binaryenModule } from "./binaryen.ts";
import { checkCase, type Case, type CheckOptions } from "./check.ts";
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
  /** Such as `program-7-1234`, for number 1234 of seed 7. */
  readonly name: string;
  readonly message: string;
}

type Source = "programs" | "binaryen" | "mutants";

const MUTANTS_PER_MODULE = 25;
/** Binaryen's generator is slow to start, so each of its modules is tried in several ways. */
const SETUPS_PER_BINARYEN_MODULE = 4;
const STANDARD = RULE_SETS.standard.rules;

export class Campaign {
  readonly counts = new Map<string, number>();
  readonly coverage = new Coverage();
  private readonly done = { programs: 0, binaryen: 0, mutants: 0 };

  constructor(
    private readonly quota: Quota,
    private readonly options: CheckOptions = {},
  ) {}

  /** Draws from the sources in step, so that a run which is cut short has had its share of each. */
  *failures(): Generator<Failure> {
    const { quota, done } = this;
    const deadline = Date.now() + 1000 * quota.seconds;
    const options = { ...this.options, tally: (name: string) => this.count(name) };
    while (Date.now() < deadline) {
      const open = (Object.keys(done) as Source[]).filter((source) => done[source] < quota[source]);
      if (open.length === 0) return;
      const source = open.reduce((a, b) => (done[a] / quota[a] <= done[b] / quota[b] ? a : b));
      for (const example of this[source](new Random(quota.seed, source, done[source]))) {
        const message = checkCase(example, options) ?? (source === "mutants" ? undefined : invalidity(example));
        if (message) yield { ...example, name: `${source}-${quota.seed}-${done[source]}`, message };
        else if (source === "programs" && example.setup.rules === "standard") this.coverage.add(example);
      }
    }
  }

  private *programs(random: Random): Generator<Case> {
    const setup = randomSetup(random);
    yield { bytes: generateModule(random, RULE_SETS[setup.rules].rules.features), setup };
    this.finish("programs");
  }

  private *binaryen(random: Random): Generator<Case> {
    const bytes = binaryenModule(random);
    for (let left = SETUPS_PER_BINARYEN_MODULE; left > 0; left--) {
      yield { bytes, setup: { ...randomSetup(random, random.pick(["standard", "contrary"])), gas: 1_000_000 } };
    }
    this.finish("binaryen");
  }

  private *mutants(random: Random): Generator<Case> {
    const module = decodeModule(generateModule(random, STANDARD.features), STANDARD);
    for (let left = Math.min(MUTANTS_PER_MODULE, this.quota.mutants - this.done.mutants); left > 0; left--) {
      yield { bytes: mutate(random, module), setup: randomSetup(random, "standard") };
      this.finish("mutants");
    }
  }

  private finish(source: Source): void {
    this.done[source]++;
    this.count(source);
  }

  private count(name: string): void {
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }
}

/** A generator whose modules were refused would pass every check. */
function invalidity({ bytes }: Case): string | undefined {
  const problem = examineModule(bytes, STANDARD).problems.find(({ kind }) => kind !== "limit");
  return problem && `a generated module is refused: ${problem.message}`;
}
