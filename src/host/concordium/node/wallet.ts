import type { NodeAccount } from "../../../backend/local-node/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { credentialId } from "./curve-points.ts";

/** The file that Concordium's wallet exports for an account, and that its SDK's `parseWallet` reads. */
export function walletExport({ address, signKey, verifyKey }: NodeAccount): object {
  const accountKeys = { keys: { 0: { keys: { 0: { signKey, verifyKey } }, threshold: 1 } }, threshold: 1 };
  const credentials = { 0: toHex(credentialId(address, 0)) };
  return {
    type: "concordium-browser-wallet-account",
    v: 0,
    environment: "testnet",
    value: { accountKeys, credentials, address },
  };
}
