import type { LocalRun, ValueType } from "./types.ts";

const ONE_BYTE_INDEXES = 0x80;

/** Finds the type of a local without expanding the runs, which a few bytes can make very long. */
export class LocalTypes {
  readonly count: number;
  /** The types of those whose index fits in one byte. */
  readonly first: ValueType[];
  private readonly runEnds: number[] = [];

  constructor(
    private readonly parameters: readonly ValueType[],
    private readonly runs: readonly LocalRun[],
  ) {
    let count = parameters.length;
    this.first = parameters.slice(0, ONE_BYTE_INDEXES);
    for (const run of runs) {
      this.runEnds.push((count += run.count));
      while (this.first.length < Math.min(count, ONE_BYTE_INDEXES)) this.first.push(run.type);
    }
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
