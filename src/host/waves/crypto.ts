import { bytesToNumberLE } from "@noble/curves/utils.js";
import { blake2b } from "@noble/hashes/blake2.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { concatBytes, equalBytes } from "../../common/bytes.ts";
import { ed25519 } from "../../common/curves.ts";

type Point = ReturnType<typeof ed25519>["Point"]["BASE"];

const TOP_BIT = 0x80;

export function fastHash(bytes: Uint8Array): Uint8Array {
  return blake2b(bytes, { dkLen: 32 });
}

export function secureHash(bytes: Uint8Array): Uint8Array {
  return keccak_256(fastHash(bytes));
}

/** Ed25519 under a Curve25519 key. Such a key has no sign, so the signature carries it in its top bit. */
export function verifySignature(message: Uint8Array, signature: Uint8Array, publicKey: Uint8Array): boolean {
  if (signature.length !== 64 || publicKey.length !== 32) return false;
  const { Fn, BASE } = ed25519().Point;
  const key = edwardsKey(publicKey, signature[63] & TOP_BIT);
  const point = pointOf(key);
  const scalar = BigInt.asUintN(255, bytesToNumberLE(signature.subarray(32)));
  // The chain's library takes a scalar that is not reduced, if it has at most 253 bits.
  if (!point || point.isSmallOrder() || scalar >> 253n !== 0n) return false;
  const commitment = signature.subarray(0, 32);
  const challenge = Fn.create(bytesToNumberLE(sha512(concatBytes([commitment, key, message]))));
  const expected = BASE.multiplyUnsafe(Fn.create(scalar)).subtract(point.multiplyUnsafe(challenge));
  return equalBytes(expected.toBytes(), commitment);
}

function edwardsKey(publicKey: Uint8Array, sign: number): Uint8Array {
  const { Fp } = ed25519().Point;
  const u = Fp.create(BigInt.asUintN(255, bytesToNumberLE(publicKey)));
  const denominator = Fp.add(u, 1n);
  const key = Fp.toBytes(denominator === 0n ? 0n : Fp.div(Fp.sub(u, 1n), denominator));
  key[31] |= sign;
  return key;
}

function pointOf(key: Uint8Array): Point | undefined {
  try {
    return ed25519().Point.fromBytes(key);
  } catch {
    return undefined;
  }
}
