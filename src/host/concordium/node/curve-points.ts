// Clients refuse a credential id, an encryption key or a generator that is not a point of BLS12-381's first group. Ours
// are multiples of its base point by a hash, so they are valid, follow from their labels, and hide nothing.
import { concatBytes, encodeUtf8, equalBytes, fromHex, toHex } from "../../../common/bytes.ts";
import { bls12_381 } from "../../../common/curves.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { NO_KEYS } from "../account-keys.ts";
import type { Account } from "../accounts.ts";

export const POINT_BYTES = 48;
/** These are flags in a point's first byte. */
const [COMPRESSED, AT_INFINITY, LARGER_ROOT] = [0x80, 0x40, 0x20];
const GENERATOR_PAIRS = 256;
const MOST_REMEMBERED = 200_000;

export const NEUTRAL_POINT = Uint8Array.from({ length: POINT_BYTES }, (_, at) => (at ? 0 : COMPRESSED | AT_INFINITY));
/** An amount of 0 with no randomness, which a new account on the chain has too. */
export const ENCRYPTED_ZERO = concatBytes(Array(4).fill(NEUTRAL_POINT));

const points = new Map<string, Uint8Array>();

/** The library's own encoding checks each point's order, which takes several times as long as making it. */
function pointFor(label: string): Uint8Array {
  let bytes = points.get(label);
  if (bytes) return bytes;
  const { BASE, Fp } = bls12_381().G1.Point;
  const scalar = BigInt(`0x1${sha256Hex(encodeUtf8(`tollway ${label}`)).slice(0, 24)}`);
  const { x, y } = BASE.multiplyUnsafe(scalar).toAffine();
  bytes = fromHex(x.toString(16).padStart(2 * POINT_BYTES, "0"));
  bytes[0] |= COMPRESSED | (2n * y > Fp.ORDER ? LARGER_ROOT : 0);
  if (points.size === MOST_REMEMBERED) points.clear();
  points.set(label, bytes);
  return bytes;
}

export function isPoint(bytes: Uint8Array): boolean {
  try {
    bls12_381().G1.Point.fromBytes(bytes);
    return true;
  } catch {
    return false;
  }
}

export function credentialId(address: string, index: number): Uint8Array {
  return pointFor(`credential ${index} of ${address}`);
}

/** The ids of release 0.1.0, which wallet files still hold, were a flag, the account's 32 bytes and the index. */
export function holderInEarlyId(id: Uint8Array): Uint8Array | undefined {
  return id[0] === COMPRESSED && /^0+$/.test(toHex(id.subarray(34))) ? id.subarray(1, 33) : undefined;
}

/** The index of the account's credential that has this id, in either form. */
export function credentialWithId({ address, bytes, keys = NO_KEYS }: Account, id: Uint8Array): number | undefined {
  const holder = holderInEarlyId(id);
  const isIt = (index: number): boolean =>
    holder ? equalBytes(holder, bytes) && id[33] === index : equalBytes(credentialId(address, index), id);
  return keys.members.find(([index]) => isIt(index))?.[0];
}

/** It begins with the chain's generator. */
export function encryptionKey(address: string): Uint8Array {
  return concatBytes([pointFor("generator g"), pointFor(`encryption key of ${address}`)]);
}

export function commitmentKey(): Uint8Array {
  return concatBytes([pointFor("generator g"), pointFor("generator h")]);
}

/** The number of pairs as a big-endian u32, and then the pairs. */
export function rangeProofGenerators(): Uint8Array {
  const generators = Array.from({ length: 2 * GENERATOR_PAIRS }, (_, index) => pointFor(`generator ${index}`));
  return concatBytes([Uint8Array.of(0, 0, GENERATOR_PAIRS >> 8, GENERATOR_PAIRS & 0xff), ...generators]);
}
