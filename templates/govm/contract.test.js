import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { beforeEach, expect, test } from "vitest";
// `npm run build` writes this file. An editor completes and checks calls by it.
import { StarterContract } from "./contract.types.ts";

const read = (name) => readFileSync(new URL(name, import.meta.url));

const chain = createChain({ chain: "govm", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
chain.deploy(read("contract.wasm"), { as: "code" });
const counter = StarterContract.init(chain, "code");

// Each test starts from the same state.
const start = chain.snapshot();
beforeEach(() => chain.restore(start));

test("steps add up", { timeout: 60_000 }, () => {
  expect(counter.call("Add", { args: { step: 5 } })).toEmit({ value: { event: "added", keyValues: ["step", 5] } });
  expect(counter.call("Add", { args: { step: 37 }, sender: "bob" })).toSucceed();
  expect(counter.view("Get").return).toBe(42);
});

test("the count does not wrap", { timeout: 60_000 }, () => {
  expect(counter.call("Add", { args: { step: 2n ** 64n - 1n } })).toSucceed();
  expect(counter.call("Add", { args: { step: 1 } })).toBeRejected("the count would overflow");
});
