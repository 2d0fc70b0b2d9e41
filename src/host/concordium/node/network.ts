import type { NetworkChain } from "../../../backend/network/index.ts";
import { concordium } from "../index.ts";
import { developmentKeys } from "./keys.ts";
import { ConcordiumRules } from "./rules.ts";
import { concordiumService } from "./service.ts";

/** A million CCD. */
const GENESIS_BALANCE = 10n ** 12n;

export const concordiumNetwork: NetworkChain = {
  definition: concordium,
  rules: (chain) => new ConcordiumRules(chain, { accountPayloads: false }),
  service: concordiumService,
  accountOptions: (verifyKey) => ({ keys: verifyKey, balance: GENESIS_BALANCE }),
  developmentKeys,
};
