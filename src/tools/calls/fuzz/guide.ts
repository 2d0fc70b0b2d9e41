import type { Instruction } from "../../../decode/index.ts";
import { observedEngine } from "../../../interpret/index.ts";
import type { Engine, Program } from "../../../machine/index.ts";

/** The counters of one function's segments. */
interface Counted {
  /** How often each has run in the present call. */
  readonly runs: number[];
  /** For each, a bit for every way in which it has been seen to run. */
  readonly ways: number[];
}

/** Runs of a segment in one call are told apart up to this many, so that a longer list is nothing new. */
const MOST_RUNS = 3;
const COMPARISON = /^i(32|64)\.(eq|ne|[lg][te]_[su])$/;

/** Watches which segments each call runs, to tell the calls that do something new. */
export class Guide {
  readonly engine: Engine;
  /** How many different segments have run. */
  reached = 0;
  private readonly byModule = new Map<string, Counted[]>();
  private readonly entered = new Set<Counted>();

  /** `onConstant` hears of each number that a function compares something with, when that function first runs. */
  constructor(private readonly onConstant: (value: bigint) => void) {
    this.engine = observedEngine({
      enter: ({ host, instance, index }) => void (host || this.entered.add(this.counted(instance.program, index))),
      leave: () => {},
      countersOf: (program, index) => this.counted(program, index).runs,
    });
  }

  /** Ends a call, and tells whether it ran a segment in a way that no earlier call with that outcome did. */
  endCall(hasSucceeded: boolean): boolean {
    let isNew = false;
    for (const { runs, ways } of this.entered) {
      for (let segment = 0; segment < runs.length; segment++) {
        if (runs[segment] === 0) continue;
        const way = 1 << (Math.min(runs[segment], MOST_RUNS) + (hasSucceeded ? MOST_RUNS : 0));
        if (ways[segment] === 0) this.reached++;
        isNew ||= (ways[segment] & way) === 0;
        ways[segment] |= way;
        runs[segment] = 0;
      }
    }
    this.entered.clear();
    return isNew;
  }

  private counted(program: Program, index: number): Counted {
    const functions = this.byModule.get(program.hash) ?? [];
    if (functions[index]) return functions[index];
    const { instructions } = program.metered.body(index);
    instructions.forEach((instruction, at) => this.readConstant(instructions[at - 1], instruction));
    const runs = instructions.filter(({ operator }) => operator.name === "charge").map(() => 0);
    this.byModule.set(program.hash, functions);
    return (functions[index] = { runs, ways: [...runs] });
  }

  private readConstant(before: Instruction | undefined, { operator }: Instruction): void {
    if (!before || !COMPARISON.test(operator.name)) return;
    if (before.operator.name === "i32.const") this.onConstant(BigInt(before.index));
    if (before.operator.name === "i64.const")
      this.onConstant((BigInt(before.second) << 32n) | BigInt(before.index >>> 0));
  }
}
