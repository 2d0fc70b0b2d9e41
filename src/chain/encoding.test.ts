import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { toHex } from "../common/bytes.ts";
import { createChain } from "../index.ts";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url));
const ADDRESS = "11".repeat(32);

describe("on Concordium", () => {
  const chain = createChain({ chain: "concordium", accounts: { alice: 10n ** 12n, bob: { address: ADDRESS } } });
  chain.deploy(example("permit/permit.wasm.v1"), { as: "code" });
  chain.init("code", { as: "vouchers", args: { to: "alice", count: 1 } });
  const bob = chain.addressOf("bob");
  const MESSAGE = { entry: "permit", field: "message" };
  const message = {
    contract_address: { index: 3, subindex: 0 },
    nonce: 1,
    timestamp: "1970-01-01T00:00:01+00:00",
    entry_point: "give",
    payload: [7],
  };
  const messageHex = `03${"00".repeat(15)}01${"00".repeat(7)}e803${"00".repeat(6)}040067697665010007`;

  test.each([
    ["give", { to: bob, count: 2 }, `${ADDRESS}02000000`],
    [{}, { to: bob, count: 258 }, `${ADDRESS}02010000`],
    [{ kind: "return", entry: "countOf" }, 5, "05000000"],
    [{ kind: "error", entry: "give" }, { TooFewVouchers: [] }, "03"],
    [{ kind: "event" }, { Nonce: { nonce: 1, account: bob } }, `fa0100000000000000${ADDRESS}`],
    [MESSAGE, message, messageHex],
  ])("the type %j goes both ways, by an instance or its module", (type, value, hex) => {
    expect(toHex(chain.encode("vouchers", type, value))).toBe(hex);
    expect(chain.decode("code", type, hex)).toEqual(value);
  });

  test("a value may hold bytes, dates and members that are undefined", () => {
    const given = { ...message, timestamp: new Date(1000), payload: Buffer.of(7), note: undefined };
    given.contract_address = { index: 3, subindex: undefined };
    expect(toHex(chain.encode("vouchers", MESSAGE, given))).toBe(messageHex);
  });

  test("what cannot be done says why", () => {
    expect(() => chain.encode("vouchers", "gve", {})).toThrow('Did you mean "give"');
    expect(() => chain.encode("vouchers", { kind: "return", entry: "give" }, 1)).toThrow("no return type");
    expect(() => chain.encode("vouchers", { ...MESSAGE, field: "mesage" }, 1)).toThrow('Did you mean "message"');
    expect(() => chain.encode("vouchers", "give", { to: bob, count: new Date() })).toThrow("value.count: expected U32");
    expect(() => chain.decode("vouchers", "give", ADDRESS)).toThrow("value.count");
    expect(() => chain.encode("voucher", "give", {})).toThrow('there is no instance "voucher"');
    expect(() => chain.sign("bob", Uint8Array.of(1))).toThrow("{ keys: true }");
    chain.createAccount("carol", { keys: true });
    expect(() => chain.sign("carol", Uint8Array.of(1), { keys: [[0, 1]] })).toThrow("some of [[0,0]]");
  });
});

test("Waves has parameters and nothing else", () => {
  const chain = createChain({ chain: "waves", accounts: { alice: {} } });
  chain.deploy(example("waves-counter/counter.wasm"), { as: "code" });
  const value = [{ key: "n", type: "integer", value: new Date(5) }];
  const hex = toHex(chain.encode("code", "increment", value));
  expect(hex).toBe("000100016e000000000000000005");
  expect(chain.decode("code", "increment", hex)).toEqual([{ ...value[0], value: "5" }]);
  expect(() => chain.encode("code", { kind: "event" }, 1)).toThrow("nothing describes the contract's events");
  expect(() => chain.sign("alice", Uint8Array.of(1))).toThrow("sign no messages");
});

test("Ontology's parameters begin with the method's name", () => {
  const chain = createChain({ chain: "ontology", accounts: { alice: {} } });
  chain.deploy(example("ontology-token/token.wasm"), { as: "code", abi: example("ontology-token/token.abi.json") });
  const holder = "22".repeat(20);
  expect(toHex(chain.encode("code", "balanceOf", [holder]))).toBe(`0962616c616e63654f66${holder}`);
  const result = { kind: "return", entry: "balanceOf" };
  expect(toHex(chain.encode("code", result, 258))).toBe(`0201${"00".repeat(14)}`);
  expect(chain.decode("code", result, `0201${"00".repeat(14)}`)).toBe("258");
  expect(() => chain.encode("code", result, new Date(0))).toThrow("no type for a time");
});

test("govm's values are JSON in its envelopes", () => {
  const chain = createChain({ chain: "govm", accounts: { alice: {} } });
  chain.mock("counter", () => {});
  const text = (type, value) => new TextDecoder().decode(chain.encode("counter", type, value));
  expect(text("Add", { by: 2n })).toBe('{"by":2}');
  expect(text({ kind: "return", entry: "Add" }, 2)).toBe('{"success":true,"data":2}');
  expect(text({ kind: "event" }, { event: "added", keyValues: ["by", 2] })).toBe(
    '{"event":"added","key_values":["by",2]}',
  );
});
