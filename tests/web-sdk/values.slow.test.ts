// Holds `args`, `encode` and `sign` to Concordium's own SDK.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toHex } from "../../src/common/bytes.ts";
import { encodeValue, readTypeSchema } from "../../src/host/concordium/schema/index.ts";
import { createChain } from "../../src/index.ts";
import "../../src/vitest.ts";
import { loadSdk } from "./load.ts";

const sdk = await loadSdk();
const KEYS = {
  credentials: { 0: { keys: { 0: true } }, 3: { threshold: 2, keys: { 1: true, 2: true } } },
  threshold: 2,
};
const chain = createChain({ chain: "concordium", accounts: { alice: { balance: 10n ** 12n, keys: KEYS } } });
const alice = sdk.AccountAddress.fromBase58(chain.addressOf("alice"));

test.each([
  ["AccountAddress", "0b", alice],
  ["CcdAmount", "0a", sdk.CcdAmount.fromCcd(1.5)],
  ["ContractAddress", "0c", sdk.ContractAddress.create(3, 4)],
  ["Timestamp", "0d", sdk.Timestamp.fromMillis(1_700_000_000_123)],
  // The SDK's own text for a duration has a space, which its encoder refuses.
  ["Duration", "0e", sdk.Duration.fromMillis(90_061_001), "90061001ms"],
  ["ContractName", "1901", sdk.ContractName.fromString("token")],
  ["ReceiveName", "1a01", sdk.ReceiveName.fromString("token.mint")],
])("a %s is encoded as the SDK encodes it", (name, schemaHex, value, json = sdk[name].toSchemaValue(value)) => {
  const schema = Buffer.from(schemaHex, "hex");
  const expected = sdk.serializeTypeValue(json, new Uint8Array(schema));
  expect(toHex(encodeValue(readTypeSchema(schema), value))).toBe(toHex(expected.buffer));
});

test("hashes and references are their bytes", () => {
  const hex = "ab".repeat(32);
  for (const value of [sdk.ModuleReference.fromHexString(hex), sdk.TransactionHash.fromHexString(hex)]) {
    expect(toHex(encodeValue(readTypeSchema(Buffer.from("1e20000000", "hex")), value))).toBe(hex);
  }
});

test("the SDK's addresses name a sender and an instance, and match in a pattern", () => {
  chain.deploy(readFileSync(new URL("../../examples/permit/permit.wasm.v1", import.meta.url)), { as: "code" });
  chain.init("code", { args: { to: alice, count: 1 } });
  const instance = sdk.ContractAddress.create(0);
  const receipt = chain.call(instance, "give", { sender: alice, args: { to: alice, count: 1 } });
  expect(receipt).toEmit({ address: instance, value: { Given: { from: alice } } });
});

test("the SDK accepts what `sign` gives, for several keys", async () => {
  const { keys } = chain.host.environment.accounts.find(alice.address);
  const credentials = keys.members.map(([index, { threshold, members }]) => {
    const listed = members.map(([key, bytes]) => [key, { verifyKey: toHex(bytes) }]);
    return [index, { value: { contents: { credentialPublicKeys: { threshold, keys: Object.fromEntries(listed) } } } }];
  });
  const info = { accountAddress: alice, accountThreshold: 2, accountCredentials: Object.fromEntries(credentials) };
  const signed = chain.sign("alice", Uint8Array.of(1, 2, 3)).map(([credential, byKey]) => {
    return [credential, Object.fromEntries(byKey.map(([key, { Ed25519 }]) => [key, Ed25519[0]]))];
  });
  expect(await sdk.verifyMessageSignature(Uint8Array.of(1, 2, 3), Object.fromEntries(signed), info)).toBe(true);
  expect(await sdk.verifyMessageSignature(Uint8Array.of(1, 2, 4), Object.fromEntries(signed), info)).toBe(false);
});
