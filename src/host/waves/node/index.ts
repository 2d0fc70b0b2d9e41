import { createPrivateKey, createPublicKey } from "node:crypto";
import type { NodeAccount, NodeChain } from "../../../backend/local-node/index.ts";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";
import { secureHash } from "../crypto.ts";
import { addressOf, bytesOfId, textOfId } from "../ids.ts";
import { wavesRoutes } from "./routes.ts";
import { WavesRules } from "./rules.ts";

const SIGNER = "signer-";
/** What PKCS #8 puts before the 32 bytes of a Curve25519 key. */
const PRIVATE_KEY_PREFIX = Buffer.from("302e020100300506032b656e04220420", "hex");

export const wavesNode: NodeChain = {
  name: "waves",
  rules: (chain) => new WavesRules(chain),
  routes: wavesRoutes,
  accountOptions: () => ({}),
  signers: { prefix: SIGNER, accountOptions: (name) => ({ publicKey: keysOf(name).verifyKey }) },
  usableAccount,
  holderOf: (chain, address) => (chain.world.names.nameOf(address) === undefined ? undefined : address),
};

function usableAccount(_chain: unknown, name: string, address: string): NodeAccount {
  const keys = name.startsWith(SIGNER) ? keysOf(name) : undefined;
  return { name, address, ...(keys && addressOf(bytesOfId(keys.verifyKey)) === address && keys) };
}

/** Returns, in Base58, the keys that the chain's wallets make when the name is the seed phrase. */
function keysOf(name: string): { signKey: string; verifyKey: string } {
  const secret = sha256(secureHash(encodeUtf8(`\0\0\0\0${name}`)));
  secret[0] &= 0xf8;
  secret[31] = (secret[31] & 0x7f) | 0x40;
  const key = createPrivateKey({ key: Buffer.concat([PRIVATE_KEY_PREFIX, secret]), format: "der", type: "pkcs8" });
  const { x = "" } = createPublicKey(key).export({ format: "jwk" });
  return { signKey: textOfId(secret), verifyKey: textOfId(Buffer.from(x, "base64url")) };
}
