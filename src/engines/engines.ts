import { canRunTranslated, runTranslated } from "../codegen/index.ts";
import { optionError } from "../common/options.ts";
import { quote, suggest } from "../common/text.ts";
import { interpret } from "../interpret/index.ts";
import type { Engine } from "../machine/index.ts";
import { openAccount } from "./accounts.ts";
import { checkingEngine } from "./checking/index.ts";
import { tieredEngine } from "./tiers.ts";

const runFastest: Engine = (callee, words) =>
  (canRunTranslated(callee.instance.program) ? runTranslated : interpret)(callee, words);

const ENGINES = {
  auto: tieredEngine({ openAccount }),
  jit: runFastest,
  interpreter: interpret,
  both: checkingEngine(runTranslated, interpret),
} satisfies Record<string, Engine>;

/** Names the way in which code is run. All give the same results and gas, and `auto` is the default. */
export type EngineName = keyof typeof ENGINES;
export const ENGINE_NAMES = Object.keys(ENGINES) as EngineName[];

export function engineNamed(name: string = "auto"): Engine {
  if (Object.hasOwn(ENGINES, name)) return ENGINES[name as EngineName];
  throw optionError("engine", `there is no engine ${quote(name)}.${suggest(name, ENGINE_NAMES)}`);
}
