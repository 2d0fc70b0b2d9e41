import { median } from "./side.ts";

/** Gives a median with its range, as in `3.10 (2.95 to 3.40)`. */
export function describeSpread(values: readonly number[], format = (value: number) => value.toFixed(2)): string {
  return `${format(median(values))} (${format(Math.min(...values))} to ${format(Math.max(...values))})`;
}

/** Every other round goes backwards, so that a machine whose speed drifts favours no side. */
export function inTurn<Side>(sides: readonly Side[], round: number): readonly Side[] {
  return round % 2 === 0 ? sides : sides.toReversed();
}

export function describeBound(ratios: readonly number[], most: number): string {
  return `${describeSpread(ratios)}, at most ${most.toFixed(2)}: ${median(ratios) <= most ? "met" : "MISSED"}`;
}
