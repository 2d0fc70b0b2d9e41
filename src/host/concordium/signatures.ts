import { bytesToNumberLE } from "@noble/curves/utils.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { concatBytes, equalBytes } from "../../common/bytes.ts";
import { ed25519, secp256k1 } from "../../common/curves.ts";

export const ED25519_KEY_BYTES = 32;
export const SIGNATURE_BYTES = 64;

type Point = ReturnType<typeof ed25519>["Point"]["BASE"];

/** The rule of ZIP-215, which a contract's own check follows: any encoding of a point, and torsion is ignored. */
export function verifyZip215(key: Uint8Array, signature: Uint8Array, message: Uint8Array): boolean {
  const commitment = pointOf(signature.subarray(0, 32));
  return !!commitment && !!impliedCommitment(key, signature, message)?.subtract(commitment).clearCofactor().is0();
}

/** The rule for an account's keys: the signature must hold exactly the point that the rest implies. */
export function verifyAccountKey(key: Uint8Array, signature: Uint8Array, message: Uint8Array): boolean {
  const implied = impliedCommitment(key, signature, message);
  return implied !== undefined && equalBytes(implied.toBytes(), signature.subarray(0, 32));
}

/** Whether the chain could read these 32 bytes as an account's key. */
export function isAccountKey(key: Uint8Array): boolean {
  return pointOf(key) !== undefined;
}

/** The challenge is hashed from the bytes as they were given, which matters where they are not canonical. */
function impliedCommitment(key: Uint8Array, signature: Uint8Array, message: Uint8Array): Point | undefined {
  const { Point } = ed25519();
  const signer = pointOf(key);
  const response = bytesToNumberLE(signature.subarray(32));
  if (!signer || response >= Point.Fn.ORDER) return undefined;
  const challenge = bytesToNumberLE(sha512(concatBytes([signature.subarray(0, 32), key, message]))) % Point.Fn.ORDER;
  return Point.BASE.multiplyUnsafe(response).subtract(signer.multiplyUnsafe(challenge));
}

function pointOf(bytes: Uint8Array): Point | undefined {
  try {
    return ed25519().Point.fromBytes(bytes, true);
  } catch {
    return undefined;
  }
}

export function verifySecp256k1(key: Uint8Array, signature: Uint8Array, digest: Uint8Array): boolean {
  return secp256k1().verify(signature, digest, key, { prehash: false, lowS: true, format: "compact" });
}
