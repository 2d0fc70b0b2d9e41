import { sha256Hex } from "../../common/hash.ts";
import { ModuleError } from "../../decode/index.ts";
import { programs } from "../../engines/index.ts";
import { LinkError, Trap, type Program, type Rules } from "../../machine/index.ts";
import type { StoredModule, World } from "../index.ts";

/** @throws InputError if no module has this hash. */
export function storedModule({ repository, names }: World, hash: string): StoredModule {
  const stored = repository.modules.get(hash);
  if (!stored) throw names.unknown("module", hash);
  return stored;
}

/** Returns the program of a deployed module. Its code is read only if the program is not in the cache. */
export function loadDeployed(world: World, rules: Rules, hash: string): Program {
  return programs.load(rules, hash, () => storedModule(world, hash).code);
}

/** Returns the program of code that is not deployed yet, or the reason why the rules refuse it. */
export function loadNew(rules: Rules, code: Uint8Array, hash = sha256Hex(code)): Program | ModuleError {
  try {
    return programs.load(rules, hash, () => code);
  } catch (error) {
    if (error instanceof ModuleError) return error;
    throw error;
  }
}

/** A module that is deployed again keeps whatever the new deployment leaves out. */
export function storeModule({ repository: { modules } }: World, hash: string, given: StoredModule): void {
  const earlier = modules.get(hash);
  const { code, name = earlier?.name, abi = earlier?.abi, source = earlier?.source } = given;
  modules.set(hash, { code, name, abi, source });
}

/** Returns the reason why linking an import or making an instance fails, if it does. */
export function linkProblems(work: () => unknown): string[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof LinkError || error instanceof Trap) return [error.message];
    throw error;
  }
}
