import type { Random } from "../../../src/shapes/random.ts";
import type { DraftStep } from "../draft.ts";

/** A scenario without expectations, and the modules that it deploys. */
export interface Draft {
  readonly [setting: string]: unknown;
  readonly steps: readonly DraftStep[];
  readonly modules: Readonly<Record<string, Uint8Array>>;
}

export const ACCOUNTS = ["alice", "bob", "carol", "dave"];

/** Alice deploys, and Dave's ONG runs out within a few fees. */
export function randomSettings(random: Random): Record<string, unknown> {
  const gasPrice = random.pick([0, 1, 2500]);
  const balances = [10n ** 17n, 10n ** 15n, 10n ** 15n, BigInt(random.below(300_000 * gasPrice + 1))];
  const votes = { gasFactor: random.pick([1, 3, 25]), deployGas: 5000, deployGasPerKiB: 77, inputGasPerKiB: 700 };
  return {
    time: random.pick([0, 1_700_000_000_500]),
    accounts: Object.fromEntries(ACCOUNTS.map((name, index) => [name, { balance: `${balances[index]}`, ont: 1000 }])),
    gasPrice,
    ...(random.oneIn(3) && votes),
  };
}

export function install(name: string): DraftStep[] {
  return [
    { deploy: `${name}.wasm`, as: `${name}-code` },
    { init: `${name}-code`, as: name },
  ];
}

/** As likely to lie between 10 and 100 as between 100 and 1,000. */
export function anySize(random: Random, most: number): number {
  return Math.floor((most + 1) ** (random.below(1001) / 1000)) - 1;
}
