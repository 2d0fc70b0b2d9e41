import { ed25519 } from "@noble/curves/ed25519.js";
import { bytesToNumberLE, numberToBytesLE } from "@noble/curves/utils.js";
import { sha512 } from "@noble/hashes/sha2.js";
import { describe, expect, test } from "vitest";
import { BlockMachine } from "../../../backend/node/index.ts";
import { concatBytes, toHex } from "../../../common/bytes.ts";
import { createChain } from "../../../entry/backend.ts";
import { parseAccountAddress } from "../address.ts";
import { ConcordiumRules } from "./index.ts";
import { readPayload } from "./payloads.ts";
import { digestOf, ITEM_KIND, Writer } from "./wire.ts";

const { Point } = ed25519;
const SECRET = 7n;
const KEY = Point.BASE.multiply(SECRET);

function open(key = KEY) {
  const accounts = { alice: { balance: 1_000_000, keys: toHex(key.toBytes()) } };
  const chain = createChain({ chain: "concordium", accounts });
  const header = { sender: parseAccountAddress(chain.addressOf("alice")), nonce: 1n, energy: 1000n, expiry: 9n };
  return { header, machine: new BlockMachine(chain, new ConcordiumRules(chain)) };
}

// From `getPayload` in concordium-base.
test.each([
  [1, [4, 5, 6, 7, 8, 13, 16, 17, 18, 19, 20, 21]],
  [3, [4, 5, 6, 7, 8, 13, 16, 17, 18, 19, 20, 21, 23, 24]],
  [4, [13, 16, 17, 18, 19, 20, 21, 23, 24, 25, 26]],
  [6, [13, 16, 17, 18, 19, 20, 21, 23, 24, 25, 26]],
  [7, [13, 18, 19, 20, 21, 24, 25, 26]],
  [8, [13, 18, 19, 20, 21, 24, 25, 26]],
  [9, [13, 18, 19, 20, 21, 24, 25, 26, 27]],
])("only the payloads that protocol %i has are unimplemented, and the rest unreadable", (protocol, expected) => {
  const isUnimplemented = (tag) => {
    try {
      return readPayload(Uint8Array.of(tag), protocol) !== undefined;
    } catch (error) {
      return error.status === "UNIMPLEMENTED";
    }
  };
  expect(Array.from({ length: 255 }, (_, index) => index + 1).filter(isUnimplemented)).toEqual(expected);
});

// From `transactionVerificationResultToUpdateResult` in concordium-node.
test.each([
  ["a sponsor and no signature of it", true, /^Verification failed/],
  ["a sponsor's signature and no sponsor", false, /^Deserialization error/],
])("a transaction with %s is refused in the words of the chain's node", (_name, hasSponsor, words) => {
  const { header, machine } = open();
  const one = [[0, [[0, new Uint8Array(64)]]]];
  const raw = new Writer()
    .number(ITEM_KIND.sponsorable, 1)
    .signatures(one)
    .signatures(hasSponsor ? [] : one)
    .body({ ...header, sponsor: hasSponsor ? header.sender : undefined }, Uint8Array.of(255), true)
    .finish();
  expect(() => machine.read(raw)).toThrow(words);
});

// The chain calls `verify` of ed25519-dalek 2: the response must be reduced, and torsion is not cleared.
describe.each([
  [
    "on arrival",
    (machine, raw) =>
      machine.check(machine.read(raw), 0).then(
        () => true,
        () => false,
      ),
  ],
  ["in a block", (machine, raw) => machine.execute([raw], 0).header.count === 1],
])("a signature that is checked %s", (_when, isAccepted) => {
  const OF_ORDER_TWO = Point.fromHex(`ec${"ff".repeat(30)}7f`);

  async function attempt({ key = KEY, nonce = 1n, twist = Point.ZERO, excess = 0n }) {
    const { header, machine } = open(key);
    const body = new Writer().body(header, Uint8Array.of(255), false).finish();
    const commitment = Point.BASE.multiply(nonce).add(twist).toBytes();
    const challenge = Point.Fn.create(
      bytesToNumberLE(sha512(concatBytes([commitment, key.toBytes(), digestOf(body, false)]))),
    );
    const response = numberToBytesLE(Point.Fn.create(nonce + challenge * SECRET) + excess, 32);
    const signatures = [[0, [[0, concatBytes([commitment, response])]]]];
    const raw = new Writer().number(ITEM_KIND.plain, 1).signatures(signatures).bytes(body).finish();
    return { accepted: await isAccepted(machine, raw), isEven: challenge % 2n === 0n };
  }

  test("fails with an unreduced response, or torsion in its commitment", async () => {
    const attempts = await Promise.all([{}, { excess: Point.Fn.ORDER }, { twist: OF_ORDER_TWO }].map(attempt));
    expect(attempts.map(({ accepted }) => accepted)).toEqual([true, false, false]);
  });

  test("holds under a key with torsion just when the challenge cancels that", async () => {
    const key = KEY.add(OF_ORDER_TWO);
    const attempts = await Promise.all([1n, 2n, 3n, 4n, 5n, 6n].map((nonce) => attempt({ key, nonce })));
    expect(attempts.map(({ accepted }) => accepted)).toEqual(attempts.map(({ isEven }) => isEven));
    expect(new Set(attempts.map(({ isEven }) => isEven)).size).toBe(2);
  });
});
