// The rule is that of `node:crypto`, which is also that of the chains that use it. libsodium, where it is installed, takes little more than
// half the time. It refuses some signatures that the rule allows, so only its approval counts.
import { createPublicKey, verify, type KeyObject } from "node:crypto";
import { packageRequire } from "../../../common/local/index.ts";

/** One Ed25519 signature that must hold. */
export interface SignatureCheck {
  /** These two have 32 bytes, and the signature 64. */
  readonly key: Uint8Array;
  readonly digest: Uint8Array;
  readonly signature: Uint8Array;
}

export type Approval = (signature: Uint8Array, digest: Uint8Array, key: Uint8Array) => boolean;

/** Under the base point as key, a signature of zeros that is off by a point of order two. */
const TWISTED: SignatureCheck = {
  key: Buffer.from(`58${"66".repeat(31)}`, "hex"),
  digest: Buffer.alloc(32),
  signature: Buffer.from(`95${"99".repeat(31)}60b7290231a14efe824921716101e35abb89129eef01865969b34d88b41bd102`, "hex"),
};
const NO_APPROVAL: Approval = () => false;

const imported = new WeakMap<Uint8Array, KeyObject>();
let approves: Approval | undefined;

export function holds({ key, digest, signature }: SignatureCheck): boolean {
  approves ??= unlessLenient(loadSodium());
  return approves(signature, digest, key) || verify(null, digest, keyObjectOf(key), signature);
}

/** On Node's own pool of threads, which is there at once, but takes a hand-over for each signature. */
export function holdsOnPool({ key, digest, signature }: SignatureCheck): Promise<boolean> {
  return new Promise((resolve) =>
    verify(null, digest, keyObjectOf(key), signature, (error, isGood) => resolve(!error && isGood)),
  );
}

/** A build of the library may multiply by the cofactor. Replicas would then disagree with those that lack it. */
export function unlessLenient(approval: Approval): Approval {
  return approval(TWISTED.signature, TWISTED.digest, TWISTED.key) ? NO_APPROVAL : approval;
}

function loadSodium(): Approval {
  try {
    return packageRequire()("sodium-native").crypto_sign_verify_detached;
  } catch {
    // It is optional, and has no build for some systems.
    return NO_APPROVAL;
  }
}

function keyObjectOf(bytes: Uint8Array): KeyObject {
  let key = imported.get(bytes);
  if (key) return key;
  const x = Buffer.from(bytes).toString("base64url");
  imported.set(bytes, (key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x }, format: "jwk" })));
  return key;
}
