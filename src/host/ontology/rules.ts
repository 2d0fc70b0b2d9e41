import {
  DEFAULT_LIMITS,
  examineModule,
  WASM_1,
  WASM_2,
  type Dialect,
  type FunctionType,
  type Limits,
  type Module,
} from "../../decode/index.ts";
import type { Rules } from "../../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE, STANDARD_SCHEDULE_VERSION } from "../../meter/index.ts";
import { NodeModule } from "./wasm/node-module.ts";

export const ENTRY_EXPORT = "invoke";
export const IMPORT_MODULE = "env";

/** The 2018 VM has no limits, so these are Tollway's. */
const LEGACY_RULES: Rules = {
  key: `ontology-2018/${STANDARD_SCHEDULE_VERSION}`,
  owner: "Ontology's 2018 VM",
  features: WASM_1,
  limits: { ...DEFAULT_LIMITS, moduleBytes: 2 * 1024 * 1024, initialMemoryPages: 1024, memoryPages: 1024 },
  isolated: true,
  meter: (module) => meterBySegment(module, STANDARD_SCHEDULE),
};

const CURRENT_LIMITS: Limits = {
  ...DEFAULT_LIMITS,
  moduleBytes: 512 * 1024,
  tableElements: 1024,
  branchTargets: 128 * 1024,
  initialMemoryPages: 160,
  memoryPages: 160,
  // The chain allows 1,024 calls below `invoke`, whatever their size. Only a frame with thousands of operands counts twice.
  callDepth: 1025,
  slotsPerFrame: 4096,
};

export const CURRENT_RULES: Rules = {
  key: "ontology-node/1",
  owner: "Ontology",
  features: { ...WASM_1, floats: false, startFunction: false },
  limits: CURRENT_LIMITS,
  isolated: true,
  meter: (module) => new NodeModule(module, CURRENT_LIMITS),
};

const ANY_MODULE: Dialect = { owner: "Ontology", features: WASM_2, limits: DEFAULT_LIMITS };

/** As much of a module as can be read, whichever rules it breaks. */
export function outlineOf(code: Uint8Array): Module {
  return examineModule(code, ANY_MODULE).module;
}

export function exportedType(module: Module, name: string): FunctionType | undefined {
  const found = module.exports.get(name);
  return found?.kind === "function" ? module.functions[found.index]?.type : undefined;
}

/** The signature of `invoke` tells the interfaces apart. Where it is wrong, the imports show which was meant. */
export function rulesFor(outline: Module): Rules {
  const entry = exportedType(outline, ENTRY_EXPORT);
  const isCurrent =
    (entry?.parameters.length === 0 && entry.results.length === 0) ||
    outline.imports.some(({ name }) => name.startsWith("ontio_"));
  return isCurrent ? CURRENT_RULES : LEGACY_RULES;
}
