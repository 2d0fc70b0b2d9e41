import type { Chain } from "./chain.ts";
import { addTranslation, isCurrent, type Translation } from "../codegen/index.ts";
import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";

/**
 * Puts what `tollway compile` wrote in the cache. The whole process then runs it in place of the module that it was
 * made from, under the same rules. It is code, so take it only from where you take your other code.
 * @param chain If it is given, it must hold that module and have those rules.
 * @returns false if another version of the translator made it. The module then runs as it would without a translation.
 * @throws InputError if it is no translation, or does not fit `chain`.
 * @example
 * import translation from "./token.translation.mjs";
 * useTranslation(translation, chain);
 */
export function useTranslation(translation: Translation, chain?: Chain): boolean {
  if (!isCurrent(translation)) return false;
  if (chain) checkFit(translation, chain);
  addTranslation(translation);
  return true;
}

function checkFit({ hash, rules }: Translation, { world, host }: Chain): void {
  if (!world.repository.modules.get(hash)) {
    throw new InputError(
      `the translation is of module ${quote(hash)}, which is not on this chain. Deploy it, or compile the one that is`,
    );
  }
  const { key } = host.program(hash).rules;
  if (key === rules) return;
  throw new InputError(
    `the translation is for the rules ${quote(rules)}, and this chain has ${quote(key)}. Compile it with the chain's settings`,
  );
}
