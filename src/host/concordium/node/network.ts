import { ConcordiumRules, concordiumService, developmentKeys } from "./index.ts";
import type { NetworkChain } from "../../../backend/network/chains.ts";

/** A million CCD. */
const GENESIS_BALANCE = 10n ** 12n;

export const concordiumNetwork: NetworkChain = {
  rules: (chain) => new ConcordiumRules(chain),
  service: concordiumService,
  accountOptions: (verifyKey) => ({ keys: verifyKey, balance: GENESIS_BALANCE }),
  developmentKeys,
};
