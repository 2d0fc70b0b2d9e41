import type { Timings } from "./measure.ts";
import { median, SIDES, type Workload } from "./side.ts";
import { describeSpread } from "./spread.ts";

/** One workload's timings, from each round. */
export type Results = Map<Workload, Timings[]>;

export function timesOf(runs: readonly Timings[], side: string): number[] {
  return runs.flatMap((timings) => timings[side] ?? []);
}

/** How many times as long as Tollway a side takes, in each round. */
export function ratiosOf(runs: readonly Timings[], side: string): number[] {
  return runs.flatMap((timings) => {
    const [theirs, ours] = [timings[side], timings[SIDES.ours]];
    return theirs && ours ? [theirs / ours] : [];
  });
}

export function ratioOf(runs: readonly Timings[] = [], side: string): number | undefined {
  const ratios = ratiosOf(runs, side);
  return ratios.length > 0 ? median(ratios) : undefined;
}

export function formatTime(microseconds: number): string {
  return microseconds < 1000
    ? `${microseconds.toPrecision(3)} µs`
    : `${Number((microseconds / 1000).toPrecision(3))} ms`;
}

export function formatRatio(ratio: number): string {
  return ratio.toFixed(ratio < 10 ? 2 : ratio < 100 ? 1 : 0);
}

export function describeWorkload({ title }: Workload, runs: readonly Timings[]): string {
  const rows = Object.keys(runs[0]).map((side) => {
    const times = timesOf(runs, side);
    if (times.length === 0) return `  ${side.padEnd(30)}missing: it needs Rust`;
    const spread = `${formatTime(Math.min(...times))} to ${formatTime(Math.max(...times))}`;
    const ratio = side === SIDES.ours ? "" : describeSpread(ratiosOf(runs, side), formatRatio);
    return `  ${side.padEnd(30)}${formatTime(median(times)).padStart(9)}   ${spread.padEnd(22)}${ratio}`;
  });
  return [title, ...(rows.length > 0 ? rows : ["  missing: it needs --coremark, or Go"]), ""].join("\n");
}
