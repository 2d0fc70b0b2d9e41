import type { LocalRun, ValueType } from "./types.ts";

/** Finds the type of a local without expanding the runs, which a few bytes can make very long. */
export class LocalTypes {
  readonly count: number;
  private readonly runEnds: number[] = [];

  constructor(
    private readonly parameters: readonly ValueType[],
    private readonly runs: readonly LocalRun[],
  ) {
    let count = parameters.length;
    for (const run of runs) this.runEnds.push((count += run.count));
    this.count = count;
  }

  /** The index must be below `count`. */
  at(index: number): ValueType {
    if (index < this.parameters.length) return this.parameters[index];
    let low = 0;
    let high = this.runs.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (index < this.runEnds[middle]) high = middle;
      else low = middle + 1;
    }
    return this.runs[low].type;
  }
}
