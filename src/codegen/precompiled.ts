import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import type { Program } from "../machine/index.ts";
import type { Factory } from "./factories.ts";
import { TRANSLATOR_VERSION } from "./translate.ts";

/** The version of the layout of a `Translation`, and of the file that holds one. */
export const TRANSLATION_FORMAT = 1;

/** The default export of a file that `tollway compile` wrote. */
export interface Translation {
  readonly format: number;
  /** This version of the translator made it. */
  readonly translator: number;
  /** This names the chain's features, limits and prices. */
  readonly rules: string;
  /** This is the module's hash, as the chain computes it. */
  readonly hash: string;
  readonly functions: object;
}

const byRulesAndHash = new Map<string, Map<string, Translation>>();

/** What a form of a function is called among a translation's `functions`. */
export function factoryName(index: number, isDeep: boolean): string {
  return `${isDeep ? "deep" : "direct"}${index}`;
}

/**
 * Whether its code fits what it would be linked to. Version 1 differs only in two names, which still work.
 * @throws InputError for what is no translation, or has a layout that came after this version of Tollway.
 */
export function isCurrent(translation: Omit<Translation, "functions">): boolean {
  const { format, translator, rules, hash } = Object(translation) as Translation;
  if (typeof format !== "number") {
    throw new InputError("this is no translation. Give the default export of a file that `tollway compile` wrote");
  }
  if (format !== TRANSLATION_FORMAT) {
    throw new InputError(
      `the translation has format ${format}, and this Tollway has ${TRANSLATION_FORMAT}. Compile it again`,
      { code: "newer-format" },
    );
  }
  if (typeof rules !== "string" || typeof hash !== "string") {
    throw new InputError("the translation does not say which module and rules it is for. Compile it again");
  }
  return translator === TRANSLATOR_VERSION || translator === 1;
}

/** From now on, the program with this hash and these rules runs this code. */
export function addTranslation(translation: Translation): void {
  const byHash = byRulesAndHash.get(translation.rules) ?? new Map<string, Translation>();
  byRulesAndHash.set(translation.rules, byHash.set(translation.hash, translation));
}

/** Linked instances call each other's code directly, so only a program that stands alone can have one. */
export function translationOf({ rules, hash }: Program): Translation | undefined {
  return rules.isolated ? byRulesAndHash.get(rules.key)?.get(hash) : undefined;
}

export function factoryIn({ functions, hash }: Translation, index: number, isDeep: boolean): Factory {
  const factory = (functions as Record<string, Factory> | undefined)?.[factoryName(index, isDeep)];
  if (typeof factory === "function") return factory;
  throw new InputError(`the translation of module ${quote(hash)} lacks function ${index}. Compile it again`);
}
