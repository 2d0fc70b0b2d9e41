import { functionName } from "../../../decode/index.ts";
import type { Callable, Program } from "../../../machine/index.ts";
import type { Demangle } from "../../demangle/index.ts";

export interface FunctionCoverage {
  readonly index: number;
  readonly name: string;
  readonly calls: number;
  /** Each stretch of code that is paid for at once: the byte at which it starts, its price, and how often it was paid. */
  readonly segments: readonly { readonly position: number; readonly gas: number; readonly runs: number }[];
}

export interface ModuleCoverage {
  readonly hash: string;
  /** All that the module defines. */
  readonly functions: readonly FunctionCoverage[];
}

interface Counts {
  readonly program: Program;
  readonly calls: number[];
  readonly segments: number[][];
}

/** Counts by module hash, since the cache may drop a program and load it again. */
export class Coverage {
  private readonly byHash = new Map<string, Counts>();

  countCall({ instance, index }: Callable): void {
    const { calls } = this.countsOf(instance.program);
    calls[index] = (calls[index] ?? 0) + 1;
  }

  countersOf(program: Program, index: number): number[] {
    return (this.countsOf(program).segments[index] ??= chargesOf(program, index).map(() => 0));
  }

  /** Of each module that has run. */
  read(demangle: Demangle): ModuleCoverage[] {
    return Array.from(this.byHash, ([hash, counts]) => {
      const { functions } = counts.program.original;
      const defined = [...functions.keys()].filter((index) => functions[index].body);
      return { hash, functions: defined.map((index) => coverageOf(counts, index, demangle)) };
    });
  }

  private countsOf(program: Program): Counts {
    let counts = this.byHash.get(program.hash);
    if (!counts) this.byHash.set(program.hash, (counts = { program, calls: [], segments: [] }));
    return counts;
  }
}

function coverageOf({ program, calls, segments }: Counts, index: number, demangle: Demangle): FunctionCoverage {
  return {
    index,
    name: demangle(functionName(program.module, index) || `function ${index}`),
    calls: calls[index] ?? 0,
    segments: chargesOf(program, index).map(({ position, index: gas }, at) => ({
      position,
      gas,
      runs: segments[index]?.[at] ?? 0,
    })),
  };
}

function chargesOf(program: Program, index: number) {
  return program.metered.body(index).instructions.filter(({ operator }) => operator.name === "charge");
}
