import { plain } from "../../../chain/kit/index.ts";
import { keccak_256, sha3_256 } from "@noble/hashes/sha3.js";
import { sha256 } from "../../../common/hash.ts";
import { gas, type HostFunction } from "../../../machine/index.ts";
import { ED25519_KEY_BYTES, SIGNATURE_BYTES, verifySecp256k1, verifyZip215 } from "../signatures.ts";
import type { HostFunctions } from "./define.ts";

const DIGEST_BYTES = 32;
const COMPRESSED_KEY_BYTES = 33;

function hashing(pricePerByte: number, hash: (bytes: Uint8Array) => Uint8Array): HostFunction<unknown> {
  return plain("i32 i32 i32 ->", ({ memory }, address, length, target) => {
    const input = memory.peek(address, length);
    memory.check(target, DIGEST_BYTES);
    gas.charge(500 + pricePerByte * length);
    memory.write(target, hash(input));
  });
}

/** These need no context. */
export const CRYPTO_FUNCTIONS: HostFunctions<unknown> = {
  verify_ed25519_signature: plain(
    "i32 i32 i32 i32 -> i32",
    ({ memory }, keyAddress, signatureAddress, address, length) => {
      const message = memory.peek(address, length);
      const key = memory.peek(keyAddress, ED25519_KEY_BYTES);
      const signature = memory.peek(signatureAddress, SIGNATURE_BYTES);
      gas.charge(100_000 + 100 * length);
      return Number(verifyZip215(key, signature, message));
    },
  ),

  verify_ecdsa_secp256k1_signature: plain("i32 i32 i32 -> i32", ({ memory }, keyAddress, signatureAddress, address) => {
    const digest = memory.peek(address, DIGEST_BYTES);
    const key = memory.peek(keyAddress, COMPRESSED_KEY_BYTES);
    const signature = memory.peek(signatureAddress, SIGNATURE_BYTES);
    gas.charge(100_000);
    return Number(verifySecp256k1(key, signature, digest));
  }),

  hash_sha2_256: hashing(7, sha256),
  hash_sha3_256: hashing(5, sha3_256),
  hash_keccak_256: hashing(5, keccak_256),
};
