import type { NodeChain } from "../../../backend/local-node/index.ts";
import type { Chain } from "../../../chain/index.ts";
import { fromHex, toHex } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { isAccountKey } from "../signatures.ts";
import { developmentKeys } from "./keys.ts";
import { ConcordiumRules, environmentOf } from "./rules.ts";
import { concordiumService } from "./service.ts";
import { walletExport } from "./wallet.ts";

export { developmentKeys, privateKeyOf, type KeyPair } from "./keys.ts";
export { concordiumNetwork } from "./network.ts";
export { ConcordiumRules, concordiumService };
export { copyInstance } from "./import.ts";
export { addAccount } from "./operator.ts";

export const concordiumNode: NodeChain = {
  name: "concordium",
  walletFile: walletExport,
  rules: (chain) => new ConcordiumRules(chain),
  service: (maker) => concordiumService(maker.machine, maker),
  accountOptions: (name) => ({ keys: developmentKeys(name).verifyKey }),
  ownKeys: {
    accountOptions(verifyKey) {
      const isKey =
        typeof verifyKey === "string" && /^[0-9a-f]{64}$/i.test(verifyKey) && isAccountKey(fromHex(verifyKey));
      if (isKey) return { keys: verifyKey };
      throw new InputError("verifyKey must be an Ed25519 public key: 32 bytes in hex");
    },
    signsFor,
  },
  usableAccount(chain, name, address) {
    const pair = developmentKeys(name);
    return signsFor(chain, address, pair.verifyKey) ? { name, address, ...pair } : undefined;
  },
  holderOf: (chain, address) => environmentOf(chain).accounts.find(address)?.address,
};

/** Whether it is the first key of the account's first credential, and needs no other. */
function signsFor(chain: Chain, address: string, verifyKey: string): boolean {
  const keys = environmentOf(chain).accounts.find(address)?.keys;
  const [index, credential] = keys?.members[0] ?? [];
  const [keyIndex, key] = credential?.members[0] ?? [];
  const isAlone = index === 0 && keyIndex === 0 && keys?.threshold === 1 && credential?.threshold === 1;
  return isAlone && key !== undefined && toHex(key) === verifyKey.toLowerCase();
}
