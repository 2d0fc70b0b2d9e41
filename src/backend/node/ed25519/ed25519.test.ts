import { createPublicKey, verify } from "node:crypto";
import { ed25519, ED25519_TORSION_SUBGROUP } from "@noble/curves/ed25519.js";
import { bytesToNumberLE, numberToBytesLE } from "@noble/curves/utils.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { expect, onTestFinished, test } from "vitest";
import { concatBytes } from "../../../common/bytes.ts";
import { unlessLenient } from "./check.ts";
import { CheckingThreads, holds } from "./index.ts";

const { Point } = ed25519;
const TORSION = ED25519_TORSION_SUBGROUP.map((hex) => Point.fromHex(hex));
const times = (scalar) => (scalar === 0n ? Point.ZERO : Point.BASE.multiply(scalar));

/** Keys and commitments of small order, and with each part of small order added. */
const CHECKS = [0n, 7n].flatMap((secret) =>
  [0n, 11n].flatMap((nonce) =>
    TORSION.flatMap((ofKey) =>
      TORSION.map((ofCommitment, index) => {
        const [key, commitment] = [times(secret).add(ofKey).toBytes(), times(nonce).add(ofCommitment).toBytes()];
        const digest = new Uint8Array(32).fill(index);
        const challenge = Point.Fn.create(bytesToNumberLE(sha512(concatBytes([commitment, key, digest]))));
        const response = numberToBytesLE(Point.Fn.create(nonce + challenge * secret), 32);
        return { key, digest, signature: concatBytes([commitment, response]) };
      }),
    ),
  ),
);
const EXPECTED = CHECKS.map(({ key, digest, signature }) => {
  const jwk = { kty: "OKP", crv: "Ed25519", x: Buffer.from(key).toString("base64url") };
  return verify(null, digest, createPublicKey({ key: jwk, format: "jwk" }), signature);
});

test("the verdict is that of node:crypto, on points of small order too", () => {
  expect(new Set(EXPECTED).size).toBe(2);
  expect(CHECKS.map(holds)).toEqual(EXPECTED);
});

test("a library that multiplies by the cofactor is not asked", () => {
  const [{ key, digest, signature }] = CHECKS.filter((_, index) => EXPECTED[index]).slice(-1);
  const lenient = (...check) => ed25519.verify(...check);
  expect(lenient(signature, digest, key)).toBe(true);
  expect(unlessLenient(lenient)(signature, digest, key)).toBe(false);
});

test("the verdicts are the same before the threads are ready, on them, and when they die at work", async () => {
  const checking = new CheckingThreads();
  const stop = () => Promise.all(checking.threads.map(({ worker }) => worker.terminate()));
  onTestFinished(stop);
  const verdicts = () => Promise.all(CHECKS.map((check) => checking.holds(check)));
  expect(await verdicts()).toEqual(EXPECTED);
  await expect.poll(() => checking.threads.map(({ isReady }) => isReady), { timeout: 30_000 }).not.toContain(false);
  expect(await verdicts()).toEqual(EXPECTED);

  const interrupted = verdicts();
  await new Promise(setImmediate);
  expect(checking.threads[0].batches.length).toBeGreaterThan(0);
  await stop();
  expect(await interrupted).toEqual(EXPECTED);
  expect(await verdicts()).toEqual(EXPECTED);
}, 60_000);
