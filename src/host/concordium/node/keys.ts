import { createPrivateKey, createPublicKey, type KeyObject } from "node:crypto";
import type { SignatureCheck } from "../../../backend/node/ed25519/index.ts";
import { invalid } from "../../../backend/node/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { NO_KEYS } from "../account-keys.ts";
import type { Account } from "../accounts.ts";
import { SIGNATURE_BYTES } from "../signatures.ts";
import { derivedSignKey } from "../signing.ts";
import type { Signatures } from "./wire.ts";

/** What PKCS #8 puts before the 32 bytes of an Ed25519 key. */
const PRIVATE_KEY_PREFIX = "302e020100300506032b657004220420";

/** In hex. */
export interface KeyPair {
  readonly signKey: string;
  readonly verifyKey: string;
}

export function privateKeyOf(signKey: string): KeyObject {
  return createPrivateKey({ key: Buffer.from(PRIVATE_KEY_PREFIX + signKey, "hex"), format: "der", type: "pkcs8" });
}

export function keyPairOf(signKey: string): KeyPair {
  const { x = "" } = createPublicKey(privateKeyOf(signKey)).export({ format: "jwk" });
  return { signKey, verifyKey: Buffer.from(x, "base64url").toString("hex") };
}

/** It follows from the account's name, so it is no secret. */
export function developmentKeys(name: string): KeyPair {
  return keyPairOf(toHex(derivedSignKey(name)));
}

/**
 * The signatures that must hold: all that are given.
 * @throws StatusError if they are too few for the account's thresholds, or name a key that it does not have.
 */
export function checksFor(account: Account, signatures: Signatures, digest: Uint8Array): SignatureCheck[] {
  const { threshold, members } = account.keys ?? NO_KEYS;
  const fail = (problem: string): never => {
    throw invalid(`Verification failed: ${account.address} ${problem}`);
  };
  if (signatures.length < threshold) fail(`needs signatures of ${threshold} credentials`);
  return signatures.flatMap(([index, byKey]) => {
    const credential = members.find(([each]) => each === index)?.[1] ?? fail(`has no credential ${index}`);
    if (byKey.length < credential.threshold) fail(`needs ${credential.threshold} signatures of credential ${index}`);
    return byKey.map(([keyIndex, signature]) => {
      const key = credential.members.find(([each]) => each === keyIndex)?.[1] ?? fail(`has no key ${keyIndex}`);
      if (signature.length !== SIGNATURE_BYTES) fail(`signs with ${SIGNATURE_BYTES} bytes`);
      return { key, digest, signature };
    });
  });
}
