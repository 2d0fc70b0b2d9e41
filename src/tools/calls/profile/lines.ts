import type { Program } from "../../../machine/index.ts";
import { stretchesOf, type SourceFile, type SourceMap } from "../../../symbols/index.ts";

/** A line that has code. */
export interface LineCount {
  readonly line: number;
  readonly runs: number;
  /** This includes the gas of the libraries and host functions that it calls, but not of the contract's other lines. */
  readonly gas: number;
}

export interface FileCoverage extends Pick<SourceFile, "path" | "name"> {
  readonly lines: readonly LineCount[];
}

export interface StretchCount {
  runs: number;
  gas: number;
}

/** Counts the stretches of one program, and adds them up by line. */
export class LineCoverage {
  private readonly byFunction: (Map<number, StretchCount> | undefined)[] = [];

  countOf(functionIndex: number, at: number): StretchCount {
    const counts = (this.byFunction[functionIndex] ??= new Map<number, StretchCount>());
    if (!counts.has(at)) counts.set(at, { runs: 0, gas: 0 });
    return counts.get(at) as StretchCount;
  }

  /** Within a function, a line ran as often as its busiest stretch. Its copies in several functions add up. */
  read(program: Program, functions: readonly number[], map: SourceMap): FileCoverage[] {
    const files = new Map<string, { path: string; name: string; lines: Map<number, LineCount> }>();
    for (const index of functions) {
      const busiest = new Map<string, number>();
      for (const { at, ownPlaces } of stretchesOf(program, program.body(index).instructions, map)) {
        const { runs = 0, gas = 0 } = this.byFunction[index]?.get(at) ?? {};
        ownPlaces.forEach(({ file, line }, depth) => {
          const { path, name } = file as SourceFile;
          const { lines } = files.get(path) ?? { lines: new Map<number, LineCount>() };
          files.set(path, { path, name, lines });
          const [sum, key] = [lines.get(line) ?? { runs: 0, gas: 0 }, `${line} ${path}`];
          const more = Math.max(0, runs - (busiest.get(key) ?? 0));
          if (more > 0) busiest.set(key, runs);
          lines.set(line, { line, runs: sum.runs + more, gas: sum.gas + (depth === 0 ? gas : 0) });
        });
      }
    }
    return Array.from(files.values(), ({ path, name, lines }) => ({ path, name, lines: [...lines.values()] }));
  }
}

/**
 * Shares out the gas of one run of a contract. A chain charges for many instructions at once, so each stretch of the
 * contract's own source takes a part that goes by the weight of what ran from there.
 */
export class GasShares {
  /** For each running function, this has the latest stretch of the contract's own source, in it or in a caller. */
  private readonly payers: (StretchCount | undefined)[] = [];
  private readonly weights = { function: new Map<Payer, number>(), import: new Map<Payer, number>() };

  enter(): void {
    this.payers.push(this.payers.at(-1));
  }

  leave(): void {
    this.payers.pop();
  }

  /** `own` is absent for the code of a library. */
  add(kind: "function" | "import", weight: number, own?: StretchCount): void {
    const payer = own ? (this.payers[this.payers.length - 1] = own) : this.payers.at(-1);
    this.weights[kind].set(payer, (this.weights[kind].get(payer) ?? 0) + weight);
  }

  payOut(kind: "function" | "import", gas: number): void {
    const total = [...this.weights[kind].values()].reduce((sum, weight) => sum + weight, 0);
    for (const [payer, weight] of this.weights[kind]) if (payer && total > 0) payer.gas += (gas * weight) / total;
  }
}

type Payer = StretchCount | undefined;
