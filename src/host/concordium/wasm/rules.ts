import { DEFAULT_LIMITS, ModuleError, WASM_1, type Limits } from "../../../decode/index.ts";
import type { Rules } from "../../../machine/index.ts";
import { DepartingModule } from "./departures.ts";
import { MOST_LOCALS_AND_OPERANDS, wasmProblems } from "./problems.ts";
import { SCHEDULES } from "./schedules.ts";

export interface RuleOptions {
  /** The module's version. */
  readonly version: 0 | 1;
  /** The version of the instruction prices. */
  readonly costs: 0 | 1;
  readonly signExtension: boolean;
  /** Whether a segment's offset may be a `global.get`. */
  readonly globalOffsets: boolean;
  /** Whether register copies spend a budget (D6). */
  readonly copyBudget: boolean;
}

/** More than a module that the chain takes has bytes, so that it limits nothing. */
const OUT_OF_REACH = 2 ** 20;

/** Upstream checks these in each `parse`, `validate`, `validate_module`, `Module::compile` and `track_call`. */
const LIMITS: Limits = {
  ...DEFAULT_LIMITS,
  globals: 1024,
  exports: 100,
  locals: MOST_LOCALS_AND_OPERANDS,
  branchTargets: 4096,
  tableElements: 1000,
  initialMemoryPages: 32,
  memoryPages: 512,
  callDepth: 1025,
  imports: OUT_OF_REACH,
  parameters: OUT_OF_REACH,
  operandsPerByte: OUT_OF_REACH,
  slotsPerFrame: OUT_OF_REACH,
};

const rulesByKey = new Map<string, Rules>();

/** Equal options give the same object. */
export function rulesFor(options: RuleOptions): Rules {
  const { version, costs, signExtension, globalOffsets, copyBudget } = options;
  const key = `concordium/${version}/${costs}/${+signExtension}${+globalOffsets}${+copyBudget}`;
  let rules = rulesByKey.get(key);
  if (!rules) rulesByKey.set(key, (rules = createRules(key, options)));
  return rules;
}

function createRules(key: string, { costs, signExtension, globalOffsets, copyBudget }: RuleOptions): Rules {
  return {
    key,
    owner: "Concordium",
    isolated: true,
    limits: LIMITS,
    features: {
      ...WASM_1,
      floats: false,
      startFunction: false,
      trailingInstructions: true, // Upstream's `validate` reads on after the last `end`.
      signExtension,
      ownGlobalsAsOffsets: globalOffsets,
    },
    meter(module) {
      const problems = wasmProblems(module);
      if (problems.length > 0) throw new ModuleError(problems);
      return new DepartingModule(module, SCHEDULES[costs], copyBudget);
    },
  };
}
