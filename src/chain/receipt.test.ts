import assert from "node:assert";
import { readFileSync } from "node:fs";
import path from "node:path";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../cli/testing/tollway.ts";
import { createChain } from "../node.ts";

const CODE = readFileSync(new URL("../../examples/token/token.wasm.v1", import.meta.url));
const METADATA = { url: "u", hash: { None: [] } };
const write = scratchFolder();

function withToken(options = {}) {
  const chain = createChain({ chain: "concordium", accounts: { alice: 10n ** 12n, bob: {} }, ...options });
  const empty = chain.snapshot();
  chain.deploy(CODE, { as: "code" });
  chain.init("code", { as: "token", args: METADATA });
  const mint = (who, amount) => chain.call("token", "mint", { args: [{ owner: { Account: [who] }, amount }] });
  const balance = (who) => chain.view("token", "balanceOf", { args: [{ token_id: "", address: { Account: [who] } }] });
  return { chain, empty, mint, balance };
}

describe("a receipt is plain data", () => {
  const { chain, mint, balance } = withToken();
  mint("alice", 1);
  const minted = mint("bob", 2);

  test("in comparisons", () => {
    expect(balance("alice")).not.toEqual(balance("bob"));
    expect(balance("alice")).toStrictEqual(balance("alice"));
    assert.notDeepStrictEqual(balance("alice"), balance("bob"));
    expect({ ...minted }).toEqual(minted);
  });

  test("in spreading, cloning and logs", () => {
    const event = { value: { Mint: { amount: "2", owner: { Account: [chain.addressOf("bob")] } } } };
    for (const copy of [{ ...minted }, structuredClone(minted)]) {
      expect(copy).toMatchObject({ fee: minted.fee, events: [event] });
    }
    expect(inspect(balance("bob"))).toContain("return: [ '2' ]");
  });

  test("in JSON, with the fee as its digits", () => {
    expect(JSON.parse(JSON.stringify(minted))).toMatchObject({ fee: String(minted.energy), events: minted.events });
    expect(JSON.parse(JSON.stringify(balance("bob")))).toMatchObject({ return: ["2"], returnHex: "010002" });
  });
});

test("a receipt that nobody has read stays whole after its module is gone, and after its store is closed", async () => {
  const { chain, empty, mint, balance } = withToken({ db: path.join(path.dirname(write("x", "")), "db"), trace: true });
  const [first, second] = [1, 2].map(() => [mint("bob", 2), balance("bob")]);
  chain.restore(empty);
  expect([first[0].events[0].value.Mint.amount, first[1].return]).toEqual(["2", ["2"]]);
  await chain.close();
  expect([second[0].events[0].value.Mint.amount, second[1].return]).toEqual(["2", ["4"]]);
  expect(second[1].trace.reply.value).toEqual(["4"]);
});

describe("a mistake in a test is named", () => {
  const { chain } = withToken();

  test("options that are no object", () => {
    expect(() => chain.call("token", "mint", 5)).toThrow("must be an object, such as { args: 5 }");
    expect(() => chain.init("code", [1])).toThrow("must be an object");
    expect(() => createChain()).toThrow('name a chain, as in { chain: "concordium" }');
    expect(() => chain.createAccount("carol", true)).toThrow('the balance of "carol" must be a whole number');
  });

  test("a deploy or an init that failed unseen", () => {
    chain.deploy(CODE.subarray(0, 100), { as: "short" });
    expect(() => chain.init("short")).toThrow(/no module "short", since its deploy ended as refused: .+/);
    chain.init("code", { as: "bare" });
    expect(() => chain.call("bare", "mint")).toThrow(/no instance "bare", since its init ended as rejected.*No args/);
  });

  test("args that were left out, but not a parameter that is empty on purpose", () => {
    expect(chain.call("token", "mint").message).toContain("No args were given");
    expect(chain.call("token", "mint", { argsHex: "" }).message).not.toContain("No args");
  });
});

test("a balance alone makes an account, and a decoded address names an instance", () => {
  const { chain } = withToken({ accounts: { alice: 10n ** 12n, bob: 7 } });
  expect(chain.balanceOf("bob")).toBe(7n);
  expect(chain.view({ index: 0, subindex: 0 }, "totalSupply", { sender: { index: 0n } }).return).toBe("0");
  expect(() => chain.view({ id: 0 }, "totalSupply")).toThrow('there is no instance "{"id":0}"');
});
