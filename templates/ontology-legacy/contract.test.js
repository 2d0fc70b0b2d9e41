import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { beforeEach, expect, test } from "vitest";

const read = (name) => readFileSync(new URL(name, import.meta.url));

const chain = createChain({ chain: "ontology", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
chain.deploy(read("contract.wasm"), { as: "code" });
chain.init("code", { as: "counter" });

// Each test starts from the same state.
const start = chain.snapshot();
beforeEach(() => chain.restore(start));

const add = (value) => chain.call("counter", "add", { args: [{ type: "int", value }] });

test("steps add up", () => {
  expect(add("5")).toSucceed();
  expect(add("37")).toSucceed();
  expect(chain.view("counter", "get").return).toEqual({ type: "int", value: "42" });
});

test("the count does not wrap", () => {
  expect(add("2147483647")).toSucceed();
  expect(add("2147483647")).toSucceed();
  expect(add("2")).toHaveOutcome("trapped");
});
