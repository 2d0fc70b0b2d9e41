import { DEFAULT_LIMITS, WASM_2 } from "../src/decode/index.ts";
import { rulesFor } from "../src/host/concordium/wasm/index.ts";
import { RULES as WAVES_RULES } from "../src/host/waves/rules.ts";
import type { Rules } from "../src/machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE, type Schedule } from "../src/meter/index.ts";

/** Small enough that no mutant makes a slow instance. */
const LIMITS = { ...DEFAULT_LIMITS, initialMemoryPages: 32, memoryPages: 64, tableElements: 2_000, locals: 5_000 };

/** Takes the other way than the standard schedule wherever a schedule has a choice. */
const CONTRARY_SCHEDULE: Schedule = {
  ...STANDARD_SCHEDULE,
  prices: {
    ...STANDARD_SCHEDULE.prices,
    else: 1,
    end: 2,
    unreachable: 3,
    block: 0,
    loop: 0,
    "local.get": 0,
    // Too large for translated code to charge in line.
    "elem.drop": 2 ** 29,
  },
  entry: { base: 5 },
  takenBranch: { base: 2, rate: { gas: 3, per: 2 } },
  cutsAtCalls: true,
  sizePrices: Object.fromEntries(
    Object.entries(STANDARD_SCHEDULE.sizePrices).map(([name, price]) => [name, { ...price, onFailure: "required" }]),
  ),
  exhaustion: "keeps-rest",
};

/** Only branches and calls cost anything, so nearly every function is folded, and V8 checks the folding. */
const LAX_SCHEDULE: Schedule = {
  ...STANDARD_SCHEDULE,
  prices: Object.fromEntries(
    Object.keys(STANDARD_SCHEDULE.prices).map((name) => [name, /^(br|call|if)/.test(name) ? 20 : 0]),
  ),
};

const concordium = (costs: 0 | 1): Rules =>
  rulesFor({ version: 1, costs, signExtension: true, globalOffsets: false, copyBudget: costs === 1 });

function plain(key: string, schedule: Schedule): Rules {
  const meter: Rules["meter"] = (module) => meterBySegment(module, schedule);
  return { key, owner: "Tollway", features: WASM_2, limits: LIMITS, isolated: true, meter };
}

export interface RuleSet {
  readonly rules: Rules;
  /** Its share of the generated programs. */
  readonly weight: number;
  /** Absent for a chain's rules, which meter in their own way and may depart from the Wasm specification. */
  readonly plainSchedule?: Schedule;
}

export const RULE_SETS: Readonly<Record<string, RuleSet>> = {
  standard: { rules: plain("standard", STANDARD_SCHEDULE), weight: 7, plainSchedule: STANDARD_SCHEDULE },
  contrary: { rules: plain("contrary", CONTRARY_SCHEDULE), weight: 2, plainSchedule: CONTRARY_SCHEDULE },
  lax: { rules: plain("lax", LAX_SCHEDULE), weight: 2, plainSchedule: LAX_SCHEDULE },
  "concordium-0": { rules: concordium(0), weight: 1 },
  "concordium-1": { rules: concordium(1), weight: 1 },
  waves: { rules: WAVES_RULES, weight: 1 },
};
