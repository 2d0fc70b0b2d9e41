import type { NodeChain } from "../../../backend/local-node/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { developmentKeys } from "./keys.ts";
import { ConcordiumRules, environmentOf } from "./rules.ts";
import { concordiumService } from "./service.ts";
import { walletExport } from "./wallet.ts";

export { developmentKeys, privateKeyOf, type KeyPair } from "./keys.ts";
export { concordiumNetwork } from "./network.ts";
export { ConcordiumRules, concordiumService };
export { copyInstance } from "./import.ts";

export const concordiumNode: NodeChain = {
  name: "concordium",
  walletFile: walletExport,
  rules: (chain) => new ConcordiumRules(chain),
  service: (maker) => concordiumService(maker.machine, maker),
  accountOptions: (name) => ({ keys: developmentKeys(name).verifyKey }),
  usableAccount(chain, name, address) {
    const keys = environmentOf(chain).accounts.find(address)?.keys;
    const [index, credential] = keys?.members[0] ?? [];
    const [keyIndex, key] = credential?.members[0] ?? [];
    const isAlone = index === 0 && keyIndex === 0 && keys?.threshold === 1 && credential?.threshold === 1;
    const pair = developmentKeys(name);
    return isAlone && key && toHex(key) === pair.verifyKey ? { name, address, ...pair } : undefined;
  },
  holderOf: (chain, address) => environmentOf(chain).accounts.find(address)?.address,
};
