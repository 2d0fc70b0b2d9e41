import { auditSource } from "../src/codegen/audit/index.ts";
import { createTranslator, type TranslatorOptions } from "../src/codegen/index.ts";
import type { Engine, Rules } from "../src/machine/index.ts";
import type { Random } from "./random.ts";
import { RULE_SETS } from "./rules.ts";

/** All that a check depends on besides the module. It is plain data, so that it can be kept with a failure. */
export interface Setup {
  /** Decides the arguments, the host's replies and the gas limits. */
  readonly seed: number;
  /** A key of `RULE_SETS`. */
  readonly rules: string;
  readonly isolated: boolean;
  readonly limits: { readonly callDepth?: number; readonly slotsPerFrame?: number };
  /** For each call. */
  readonly gas: number;
  readonly translator: Partial<Omit<TranslatorOptions, "audit" | "mayBeCold">>;
  /** Whether to audit the translated source, and the charges that the meter has placed. */
  readonly audit: boolean;
}

const WEIGHTED_RULES = Object.entries(RULE_SETS).flatMap(([name, { weight }]) => Array<string>(weight).fill(name));

/** Values that force the translator's rare paths on small programs. */
const RARE_PATHS = {
  stackBudget: [0, 0, 300, 1_000, 5_000],
  maxNesting: [0, 1, 2, 4],
  maxVariables: [0, 3, 8, 20],
  splitAt: [100, 300, 1_000, 3_000],
  narrowUpTo: [100_000],
  anchorAfter: [0, 2],
};

export function randomSetup(random: Random, rules = random.pick(WEIGHTED_RULES)): Setup {
  const forced = random.chance(0.5) ? Object.entries(RARE_PATHS).filter(() => random.chance(0.4)) : [];
  const limits = { callDepth: random.pick([1, 3, 5, 20, 20, 200]), slotsPerFrame: random.pick([512, 512, 8]) };
  return {
    seed: random.word() >>> 0,
    rules,
    isolated: random.chance(0.6),
    limits: random.chance(0.25) ? limits : {},
    gas: random.chance(0.01) ? 1_000_000 : 40_000,
    translator: Object.fromEntries(forced.map(([name, values]) => [name, random.pick(values)])),
    audit: random.chance(0.05),
  };
}

export function rulesOf({ rules: name, isolated, limits }: Setup): Rules {
  const { rules } = RULE_SETS[name];
  return { ...rules, isolated, limits: { ...rules.limits, ...limits } };
}

export function translatorOptionsOf({ translator, audit }: Setup): Partial<TranslatorOptions> {
  return { ...translator, audit: audit ? auditSource : undefined };
}

export function translatorOf(setup: Setup): Engine {
  return createTranslator(translatorOptionsOf(setup)).call;
}
