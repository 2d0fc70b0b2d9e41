// The audit is in audit.ts. It is not exported from here, so that running a contract does not load a parser.
import { createTranslator } from "./engine.ts";

export { createTranslator };
export { canCompile, canRunTranslated } from "./factories.ts";
export { DEEP, DIRECT } from "./form.ts";
export {
  addTranslation,
  factoryName,
  isCurrent,
  TRANSLATION_FORMAT,
  translationOf,
  type Translation,
} from "./precompiled.ts";
export type { TranslatorOptions } from "./options.ts";
export { translateFunction, TRANSLATOR_VERSION } from "./translate.ts";
export { weightOfFunction } from "./weights.ts";

export const runTranslated = createTranslator().call;
