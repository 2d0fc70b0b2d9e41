// Setting these curves up takes longer than a first call does, and few contracts use them. So the build puts off loading
// them until one of these functions is called. Import them from nowhere else.
import * as pairing from "@noble/curves/bls12-381.js";
import * as edwards from "@noble/curves/ed25519.js";
import * as weierstrass from "@noble/curves/secp256k1.js";

export const bls12_381 = (): typeof pairing.bls12_381 => pairing.bls12_381;
export const ed25519 = (): typeof edwards.ed25519 => edwards.ed25519;
export const secp256k1 = (): typeof weierstrass.secp256k1 => weierstrass.secp256k1;
