import { createTranslator, runTranslated, translationOf, type TranslatorOptions } from "../codegen/index.ts";
import { lowerTier, type Account, type UpperTier } from "../interpret/index.ts";
import type { Engine, Instance } from "../machine/index.ts";

export interface TierOptions {
  /** Makes the account that decides what an instance runs translated. Results do not depend on it. */
  readonly openAccount: (instance: Instance) => Account;
  readonly translator?: Partial<TranslatorOptions>;
  /** Stands between the interpreter and the translator, for a test to watch or to spoil what passes. */
  readonly intercept?: (upper: UpperTier) => UpperTier;
}

/** Makes an engine in which functions start interpreted, and are translated when their instance's account says so. */
export function tieredEngine({ openAccount, translator, intercept = (upper) => upper }: TierOptions): Engine {
  const accounts = new WeakMap<Instance, Account>();

  function accountOf(instance: Instance): Account {
    let account = accounts.get(instance);
    if (!account) accounts.set(instance, (account = openAccount(instance)));
    return account;
  }

  const isHot: Account["isHot"] = (callee) => callee.isHot || accountOf(callee.instance).isHot(callee);
  const upper = intercept({
    accountOf,
    ...createTranslator(translator, { isHot, call: (...call) => lower(...call) }),
  });
  const lower = lowerTier(upper);

  return (callee, words) => {
    accountOf(callee.instance).startRun?.();
    if (callee.isHot || callee.host) return upper.call(callee, words);
    if (translationOf(callee.instance.program)) return runTranslated(callee, words);
    return (isHot(callee) ? upper.call : lower)(callee, words);
  };
}
