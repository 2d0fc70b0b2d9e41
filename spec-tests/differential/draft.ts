import type { Random } from "../../src/shapes/random.ts";

export type DraftStep = Record<string, unknown>;

/** A scenario without expectations, and the modules that it deploys. */
export interface Draft {
  readonly protocol: number;
  readonly time: number;
  readonly steps: readonly DraftStep[];
  readonly modules: Readonly<Record<string, Uint8Array>>;
}

export const ACCOUNTS = ["alice", "bob", "carol"];

/** V0 modules have the copy budget from this block time on. */
const COPY_BUDGET_TIME = 1_773_136_816_915;

/** Both schedules, about equally often. */
export function randomEra(random: Random, version: 0 | 1): Pick<Draft, "protocol" | "time"> {
  const early = version === 0 ? [1, 3, 4, 5, 6] : [4, 5, 6];
  return { protocol: random.pick(random.oneIn(2) ? early : [7, 8, 9, 10]), time: COPY_BUDGET_TIME - random.below(2) };
}

/** Runs one of the choices, each as often as its weight says. */
export function weighted<Result>(random: Random, choices: readonly (readonly [number, () => Result])[]): Result {
  let left = random.below(choices.reduce((sum, [weight]) => sum + weight, 0));
  for (const [weight, make] of choices) if ((left -= weight) < 0) return make();
  throw new TypeError("no choice has any weight");
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
