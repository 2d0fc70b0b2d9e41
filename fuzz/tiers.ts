import { tieredEngine, type TierOptions } from "../src/engines/index.ts";
import type { Engine } from "../src/machine/index.ts";
import { Random } from "./random.ts";
import { translatorOptionsOf, type Setup } from "./setup.ts";
import type { Tally } from "./trial.ts";

/** How likely each call is to make its function hot, and the most steps that a frame runs before it is handed over. */
const HEATS = [0, 0.02, 0.2, 0.2, 0.6];
const PATIENCES = [1, 40, 40, 200, 1_000, 10_000];

/** The engine `auto`, with dice in place of its prices. It changes tier at random calls, and at random turns of loops. */
export function randomlyTiered(setup: Setup, tally: Tally, intercept: TierOptions["intercept"]): Engine {
  const random = new Random(setup.seed, "tiers");
  const [heat, patience] = [random.pick(HEATS), random.pick(PATIENCES)];
  const place = setup.translator.stackBudget === undefined ? "" : ", with little stack";
  return tieredEngine({
    translator: translatorOptionsOf(setup),
    openAccount: () => ({
      get patience() {
        return random.below(patience);
      },
      spend() {},
      isHot: ({ instance, index, isHot }) => isHot || (random.chance(heat) && (instance.function(index).isHot = true)),
      priceOfLoop: (_index, work) => (random.chance(0.5) ? 0 : work + random.below(patience)),
    }),
    intercept(given) {
      const upper = intercept?.(given) ?? given;
      return {
        ...upper,
        call(callee, words, callsLeft) {
          if (callsLeft !== undefined) tally(`changes of tier at a call${place}`);
          return upper.call(callee, words, callsLeft);
        },
        resume(frame) {
          tally(`changes of tier in a loop${place}`);
          return upper.resume(frame);
        },
      };
    },
  });
}
