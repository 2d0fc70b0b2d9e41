import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import { beforeEach, expect, test } from "vitest";

const code = readFileSync(new URL("contract.wasm", import.meta.url));
const abi = readFileSync(new URL("contract.abi.json", import.meta.url));
let chain;

beforeEach(() => {
  const funds = { balance: 10n ** 12n };
  chain = createChain({ chain: "ontology", accounts: { alice: funds, bob: funds } });
  chain.deploy(code, { abi, as: "code" });
  chain.init("code", { as: "counter" });
});

const add = (value) => chain.call("counter", "add", { args: [value] });

test("steps add up", () => {
  add("5");
  add("37");
  expect(chain.view("counter", "get").return).toBe("42");
});

test("the count does not wrap", () => {
  add("4294967295");
  expect(add("1")).toMatchObject({ outcome: "rejected", message: "the count would overflow" });
});
