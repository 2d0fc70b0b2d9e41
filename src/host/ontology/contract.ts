import type { StoredModule } from "../../chain/index.ts";
import type { Program, Rules } from "../../machine/index.ts";
import { programs } from "../../engines/index.ts";
import { CURRENT_RULES, ENTRY_EXPORT, exportedType, outlineOf, rulesFor } from "./rules.ts";

/** How a module is called: by today's interface, by the 2018 VM's `invoke`, or by naming one of its exports. */
export type Convention = "current" | "legacy" | "direct";

const rulesByCode = new WeakMap<Uint8Array, Rules>();

export function rulesOf(code: Uint8Array): Rules {
  let rules = rulesByCode.get(code);
  if (!rules) rulesByCode.set(code, (rules = rulesFor(outlineOf(code))));
  return rules;
}

/** @throws ModuleError */
export function programOf(hash: string, { code }: StoredModule): Program {
  return programs.load(rulesOf(code), hash, () => code);
}

export function conventionOf({ rules, module }: Program): Convention {
  if (rules === CURRENT_RULES) return "current";
  return exportedType(module, ENTRY_EXPORT)?.parameters.length === 2 ? "legacy" : "direct";
}
