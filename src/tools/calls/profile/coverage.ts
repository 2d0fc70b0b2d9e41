import type { Callable, Program } from "../../../machine/index.ts";
import type { SymbolTable } from "../../../symbols/index.ts";
import type { Demangle } from "../../demangle/index.ts";
import { LineCoverage, type FileCoverage } from "./lines.ts";

export interface FunctionCoverage {
  readonly index: number;
  readonly name: string;
  readonly calls: number;
  /** Each stretch of code that is paid for at once: the byte at which it starts, its price, and how often it was paid. */
  readonly segments: readonly { readonly position: number; readonly gas: number; readonly runs: number }[];
}

export interface CodeCoverage {
  readonly hash: string;
  /** This has all that the module defines. */
  readonly functions: readonly FunctionCoverage[];
  /** This is the fingerprint of its symbols, if it has any. */
  readonly fingerprint: string | undefined;
  /** These are the contract's own source files. There are none without DWARF. */
  readonly files: readonly FileCoverage[];
}

interface Counts {
  readonly program: Program;
  readonly calls: number[];
  readonly segments: number[][];
  readonly lines: LineCoverage;
}

/** Counts by a module's hash and rules, since the cache may drop a program and load it again. */
export class Coverage {
  private readonly byKey = new Map<string, Counts>();
  private readonly byProgram = new WeakMap<Program, Counts>();

  countCall({ instance, index }: Callable): void {
    const { calls } = this.countsOf(instance.program);
    calls[index] = (calls[index] ?? 0) + 1;
  }

  countersOf(program: Program, index: number): number[] {
    return (this.countsOf(program).segments[index] ??= chargesOf(program, index).map(() => 0));
  }

  /** A program that has been asked about is listed, even if it never runs. */
  countsOf(program: Program): Counts {
    let counts = this.byProgram.get(program);
    if (counts) return counts;
    const key = `${program.hash} ${program.rules.key}`;
    counts = this.byKey.get(key) ?? { program, calls: [], segments: [], lines: new LineCoverage() };
    this.byKey.set(key, counts);
    this.byProgram.set(program, counts);
    return counts;
  }

  read(symbols: SymbolTable, demangle: Demangle): CodeCoverage[] {
    return Array.from(this.byKey.values(), (counts) => {
      const { program, lines } = counts;
      const defined = [...program.original.functions.keys()].filter((index) => program.original.functions[index].body);
      const map = symbols.mapOf(program);
      return {
        hash: program.hash,
        functions: defined.map((index) =>
          coverageOf(counts, index, demangle(symbols.nameOf(program, index) || `function ${index}`)),
        ),
        fingerprint: map?.symbols.fingerprint,
        files: map?.symbols.hasLines ? lines.read(program, defined, map) : [],
      };
    });
  }
}

function coverageOf({ program, calls, segments }: Counts, index: number, name: string): FunctionCoverage {
  return {
    index,
    name,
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
