import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { beforeEach, expect, test } from "vitest";
// `npm run build` writes this file. An editor completes and checks calls by it.
import { StarterContract } from "./contract.types.ts";

const read = (name) => readFileSync(new URL(name, import.meta.url));

const chain = createChain({ chain: "concordium", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
chain.deploy(read("contract.wasm.v1"), { as: "code" });
const counter = StarterContract.init(chain, "code");

// Each test starts from the same state.
const start = chain.snapshot();
beforeEach(() => chain.restore(start));

test("steps add up", () => {
  expect(counter.call("add", { args: 5 })).toSucceed();
  expect(counter.call("add", { args: 37, sender: "bob" })).toSucceed();
  expect(counter.view("get").return).toBe(42);
});

test("only the owner may reset", () => {
  expect(counter.call("reset", { sender: "bob" })).toBeRejected({ error: { NotTheOwner: [] } });
  expect(counter.call("reset")).toSucceed();
});
