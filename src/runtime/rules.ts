import { InputError } from "../common/errors.ts";
import { sha256HexOfText } from "../common/hash.ts";
import { checkChoice, checkNames, checkWhole } from "../common/options.ts";
import { DEFAULT_LIMITS, OPERATORS, WASM_2, type Features, type Limits } from "../decode/index.ts";
import type { Rules } from "../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE, unpricedOperators } from "../meter/index.ts";
import type { Rate, Schedule } from "../meter/index.ts";

/** The parts of Wasm 2.0 that a runtime can turn off. */
export type WasmFeatures = Omit<Features, "ownGlobalsAsOffsets" | "trailingInstructions">;

export interface RuleOptions {
  /** Each field that is given replaces that of the standard schedule. */
  readonly schedule?: Partial<Schedule>;
  readonly limits?: Partial<Limits>;
  /** All are on by default. */
  readonly features?: Partial<WasmFeatures>;
}

/** What the engines can hold, whatever the embedder asks for. */
const HARD_MAXIMA: Partial<Limits> = {
  parameters: 1_000,
  tableElements: 10_000_000,
  initialMemoryPages: 32_767,
  memoryPages: 32_767,
  callDepth: 16_383,
};
const LEAST_LIMITS: Partial<Limits> = { callDepth: 1, slotsPerFrame: 1 };
const HIGHEST_PRICE = 1_000_000_000;
const OPERATOR_NAMES = OPERATORS.map(({ name }) => name);

/**
 * The rules for calls on fresh instances, and for lasting instances.
 * @throws InputError
 */
export function createRules(options: RuleOptions): { fresh: Rules; lasting: Rules } {
  const { ownGlobalsAsOffsets, trailingInstructions, ...switchable } = WASM_2;
  const features = { ...WASM_2, ...overlay(switchable, options.features, "features") };
  const limits = overlay(DEFAULT_LIMITS, options.limits, "limits");
  const schedule = overlay(STANDARD_SCHEDULE, options.schedule, "schedule");
  for (const [name, value] of Object.entries(features)) checkChoice(value, `features.${name}`, [true, false]);
  for (const [name, value] of Object.entries(limits) as [keyof Limits, number][]) {
    checkWhole(value, `limits.${name}`, LEAST_LIMITS[name], HARD_MAXIMA[name]);
  }
  checkSchedule(schedule, features);
  const content = sha256HexOfText(JSON.stringify([features, limits, schedule]));
  const rules = (isolated: boolean): Rules => ({
    key: `plain ${isolated} ${content}`,
    owner: "this runtime",
    features,
    limits,
    isolated,
    meter: (module) => meterBySegment(module, schedule),
  });
  return { fresh: rules(true), lasting: rules(false) };
}

/** A deep copy, so that the rules stay true to their key whatever the embedder does with its objects. */
function overlay<Whole extends object>(defaults: Whole, given: Partial<Whole> = {}, what: string): Whole {
  checkNames(given, Object.keys(defaults), (name) => `${what} has no ${name}`);
  const present = Object.entries(given).filter(([, value]) => value !== undefined);
  return structuredClone({ ...defaults, ...Object.fromEntries(present) });
}

function checkSchedule(schedule: Schedule, features: Features): void {
  const { prices, operandRates, sizePrices } = schedule;
  checkNames(prices, OPERATOR_NAMES, (name) => `schedule.prices has no ${name}`);
  const unpriced = unpricedOperators(schedule, features);
  if (unpriced.length > 0) {
    const more = unpriced.length > 8 ? ` and ${unpriced.length - 8} more` : "";
    throw new InputError(`the schedule has no price, as a whole number, for ${unpriced.slice(0, 8).join(", ")}${more}`);
  }
  for (const [name, price] of Object.entries(prices)) checkWhole(price, `the price of ${name}`, 0, HIGHEST_PRICE);
  checkNames(
    operandRates,
    [...Object.keys(STANDARD_SCHEDULE.operandRates), "block", "loop", "if"],
    (name) => `operandRates has no ${name}`,
  );
  for (const [name, rates] of Object.entries(operandRates)) {
    if (!Array.isArray(rates)) throw new InputError(`operandRates.${name} must be an array of rates`);
    for (const rate of rates) checkRate(rate, `operandRates.${name}`);
  }
  for (const name of ["entry", "takenBranch"] as const) {
    checkWhole(schedule[name].base, `${name}.base`, 0, HIGHEST_PRICE);
    if (schedule[name].rate) checkRate(schedule[name].rate, `${name}.rate`);
  }
  checkNames(sizePrices, Object.keys(STANDARD_SCHEDULE.sizePrices), (name) => `sizePrices has no ${name}`);
  for (const [name, price] of Object.entries(sizePrices)) {
    checkRate(price, `sizePrices.${name}`);
    checkChoice(price.onFailure, `sizePrices.${name}.onFailure`, ["charged", "required", "free"]);
  }
  checkChoice(schedule.cutsAtCalls, "cutsAtCalls", [true, false]);
  checkChoice(schedule.exhaustion, "exhaustion", ["takes-all", "keeps-rest"]);
}

function checkRate(rate: Rate | undefined, what: string): void {
  checkWhole(rate?.gas, `${what}.gas`, 0, HIGHEST_PRICE);
  checkWhole(rate?.per, `${what}.per`, 1);
}
