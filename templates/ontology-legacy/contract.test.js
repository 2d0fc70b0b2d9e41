import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import { beforeEach, expect, test } from "vitest";

const code = readFileSync(new URL("contract.wasm", import.meta.url));
let chain;

beforeEach(() => {
  const funds = { balance: 10n ** 12n };
  chain = createChain({ chain: "ontology", accounts: { alice: funds, bob: funds } });
  chain.deploy(code, { as: "code" });
  chain.init("code", { as: "counter" });
});

const add = (value) => chain.call("counter", "add", { args: [{ type: "int", value }] });

test("steps add up", () => {
  add("5");
  add("37");
  expect(chain.view("counter", "get").return).toEqual({ type: "int", value: "42" });
});

test("the count does not wrap", () => {
  add("2147483647");
  add("2147483647");
  expect(add("2").outcome).toBe("trapped");
});
