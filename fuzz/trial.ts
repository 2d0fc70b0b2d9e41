import { readBody, type Module } from "../src/decode/index.ts";
import { interpret } from "../src/interpret/index.ts";
import { Trap, type Engine, type Program } from "../src/machine/index.ts";
import { ProgramCache } from "../src/engines/index.ts";
import { chargeDifference } from "./charges.ts";
import { exportedFunctions, randomWords, type Call } from "./host.ts";
import { firstDifference, type Observation } from "./observation.ts";
import { Random } from "./random.ts";
import { RULE_SETS } from "./rules.ts";
import { observe, Session, type Allowance, type Outcome } from "./session.ts";
import { rulesOf, type Setup } from "./setup.ts";
import { V8Session } from "./v8-session.ts";

/** Its message starts with who differs and in what, up to a colon. */
export class Difference extends Error {}

/** Counts what a campaign has met, by name. */
export type Tally = (name: string) => void;

type Named = readonly [name: string, session: Session];

const MOST_CALLS = 12;
const HUGE_GAS = 2 ** 31;

/**
 * Runs a module's exports on each subject, the interpreter and V8, and then again on less gas.
 * @throws Difference, or a ModuleError if the rules refuse the module.
 */
export function runTrial(
  bytes: Uint8Array,
  setup: Setup,
  subjects: Readonly<Record<string, Engine>>,
  tally: Tally,
): void {
  const cache = new ProgramCache();
  const program = cache.load(rulesOf(setup), "", () => bytes);
  const { plainSchedule } = RULE_SETS[setup.rules];
  if (plainSchedule && setup.audit) check("the meter", chargeDifference(program, plainSchedule));
  const withV8 = plainSchedule !== undefined && suitsV8(program);
  const reference = unless(Trap, () => new Session(interpret, cache, program, setup));
  const v8 = withV8 ? unless(WebAssembly.RuntimeError, () => new V8Session(program.module, setup)) : undefined;
  if (withV8 && !v8 !== !reference) throw new Difference(`V8 differs in instantiation: it ${v8 ? "passes" : "fails"}`);
  if (!reference) return;
  const sessions = Object.entries(subjects).map(([name, engine]): Named => [
    name,
    new Session(engine, cache, program, setup),
  ]);
  new Trial(reference, sessions, setup, tally).run(v8);
}

function unless<Result>(failure: abstract new (...parts: never[]) => unknown, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof failure) return undefined;
    throw error;
  }
}

/** V8 knows nothing of our limits on growth, and takes one value for each name that is imported. */
function suitsV8({ module, rules: { limits } }: Program): boolean {
  const names = new Set(module.imports.map((wanted) => JSON.stringify([wanted.module, wanted.name])));
  const elements = module.tables.reduce((sum, { maximum }) => sum + (maximum ?? Infinity), 0);
  if (names.size < module.imports.length) return false;
  if (module.growsMemory && (module.memories[0].maximum ?? Infinity) > limits.memoryPages) return false;
  return elements <= limits.tableElements || !growsTable(module);
}

function growsTable(module: Module): boolean {
  return module.functions.some(
    ({ body }) => body && readBody(module, body).some(({ operator }) => operator.name === "table.grow"),
  );
}

class Trial {
  private readonly random: Random;
  private readonly calls: Call[];
  private readonly pristine: Observation;

  constructor(
    private readonly reference: Session,
    private readonly subjects: readonly Named[],
    private readonly setup: Setup,
    private readonly tally: Tally,
  ) {
    this.random = new Random(setup.seed, "limits");
    this.calls = callsOf(reference.instance.program.module, setup);
    const { memory, ...state } = observe(reference.instance);
    this.pristine = { ...state, memory: memory && Buffer.from(memory) };
  }

  run(v8: V8Session | undefined): void {
    const outcomes = this.runInFull(v8);
    if (outcomes.length === 0) return;
    this.runCutShort(outcomes, "somewhere");
    this.runCutShort(outcomes, "at an edge");
    this.runOnReserve(outcomes);
  }

  /** Gives the outcomes up to the first call that runs out of gas. */
  private runInFull(v8: V8Session | undefined): Outcome[] {
    const outcomes: Outcome[] = [];
    for (const call of this.calls) {
      const outcome = this.compare(call, { gas: this.setup.gas });
      const { ending } = outcome;
      outcomes.push(outcome);
      this.tally(`calls: ${ending.kind === "trapped" ? `trapped (${ending.trap.kind})` : ending.kind}`);
      const opinion = outcome.metLimit ? undefined : v8?.call(call);
      if (opinion) this.tally("calls compared with V8");
      if (opinion) check("V8", firstDifference(opinion, outcome), call);
      else v8 = undefined;
      if (ending.kind === "out-of-gas") break;
    }
    this.recycle();
    return outcomes;
  }

  /** Repeats the calls up to one that gets too little gas, or only just enough. */
  private runCutShort(outcomes: readonly Outcome[], where: "somewhere" | "at an edge"): void {
    const { random, setup } = this;
    const last = random.below(outcomes.length);
    const { ending, gasSeen } = outcomes[last];
    const used = setup.gas - ending.gasLeft;
    const edge = gasSeen.length > 0 && random.chance(0.5) ? setup.gas - random.pick(gasSeen) : used;
    const gas = where === "somewhere" ? random.below(used) : Math.max(0, edge - random.below(2));
    for (const call of this.calls.slice(0, last)) this.compare(call, { gas: setup.gas });
    const outcome = this.compare(this.calls[last], {
      gas,
      inRegister: random.chance(0.3) ? random.below(gas) : undefined,
    });
    if (gas < used && outcome.ending.kind !== "out-of-gas" && ending.kind !== "out-of-gas") {
      throw new Difference(`the interpreter differs in the gas it needs: ${gas} is enough, but it used ${used}`);
    }
    this.recycle();
  }

  /** Repeats the calls with a gas register that runs out on the way, and is refilled from the reserve. */
  private runOnReserve(outcomes: readonly Outcome[]): void {
    const { random, setup } = this;
    for (const [index, { ending }] of outcomes.entries()) {
      const inRegister = random.below(setup.gas - ending.gasLeft + 1);
      const isHuge = ending.kind !== "out-of-gas" && random.chance(0.5);
      this.compare(this.calls[index], { gas: isHuge ? HUGE_GAS + random.below(3) * HUGE_GAS : setup.gas, inRegister });
    }
    this.recycle();
  }

  private compare(call: Call, allowance: Allowance): Outcome {
    const expected = this.reference.call(call, allowance);
    for (const [name, subject] of this.subjects) {
      check(name, firstDifference(subject.call(call, allowance), expected), call, allowance);
    }
    return expected;
  }

  /** A pooled instance must be like a new one, also in the bytes that growth would bring to light. */
  private recycle(): void {
    for (const [name, session] of [["the interpreter", this.reference] as const, ...this.subjects]) {
      const grownSize = session.instance.memory.size;
      session.recycle();
      const { bytes, size } = session.instance.memory;
      const hidden = bytes.subarray(size, grownSize);
      const stale = Buffer.alloc(hidden.length).equals(hidden) ? undefined : "memory: bytes past its end are not zero";
      check(`a reused instance of ${name}`, firstDifference(observe(session.instance), this.pristine) ?? stale);
    }
  }
}

function check(who: string, difference: string | undefined, call?: Call, allowance?: Allowance): void {
  if (difference === undefined) return;
  const during = call ? `, in function ${call.index} with the words [${call.words}]` : "";
  throw new Difference(
    `${who} differs in ${difference}${during}${allowance ? ` on ${JSON.stringify(allowance)}` : ""}`,
  );
}

/** Arguments go by the export's name, so that they stay the same while a module shrinks. */
export function callsOf(module: Module, { seed }: Setup): Call[] {
  const exported = exportedFunctions(module).slice(0, MOST_CALLS);
  const calls = exported.map(({ name, index }) => ({
    index,
    words: randomWords(new Random(seed, name), module.functions[index].type.parameters),
  }));
  return module.start === undefined ? calls : [{ index: module.start, words: [] }, ...calls];
}
