import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { beforeEach, expect, test } from "vitest";
// `npm run build` writes this file. An editor completes and checks calls by it.
import { StarterContract } from "./contract.types.ts";

const read = (name) => readFileSync(new URL(name, import.meta.url));

const chain = createChain({ chain: "ontology", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
chain.deploy(read("contract.wasm"), { as: "code", abi: read("contract.abi.json") });
const counter = StarterContract.init(chain, "code");

// Each test starts from the same state.
const start = chain.snapshot();
beforeEach(() => chain.restore(start));

test("steps add up", () => {
  expect(counter.call("add", { args: [5] })).toSucceed();
  expect(counter.call("add", { args: [37], sender: "bob" })).toSucceed();
  expect(counter.view("get").return).toBe("42");
});

test("the count does not wrap", () => {
  expect(counter.call("add", { args: [2 ** 32 - 1] })).toSucceed();
  expect(counter.call("add", { args: [1] })).toBeRejected("the count would overflow");
});
