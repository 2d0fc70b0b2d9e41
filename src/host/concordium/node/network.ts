import type { NetworkChain } from "../../../backend/network/index.ts";
import { concordium } from "../index.ts";
import { NEWEST_PROTOCOL } from "../protocols.ts";
import { developmentKeys } from "./keys.ts";
import { isPublicKey, requestedKey } from "./operator.ts";
import { ConcordiumRules } from "./rules.ts";
import { concordiumService } from "./service.ts";

/** A million CCD. */
const GENESIS_BALANCE = 10n ** 12n;

export const concordiumNetwork: NetworkChain = {
  definition: concordium,
  newestProtocol: NEWEST_PROTOCOL,
  rules: (chain, accountPayloads) => new ConcordiumRules(chain, { accountPayloads }),
  service: concordiumService,
  accountOptions: (verifyKey) => ({ keys: verifyKey, balance: GENESIS_BALANCE }),
  isPublicKey,
  requestedKey,
  developmentKeys,
};
