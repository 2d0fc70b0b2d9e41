import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import "tollway/vitest";
import { beforeEach, expect, test } from "vitest";
// `npm run build` writes this file. An editor completes and checks calls by it.
import { StarterContract } from "./contract.types.ts";

const read = (name) => readFileSync(new URL(name, import.meta.url));

const chain = createChain({ chain: "waves", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
chain.deploy(read("contract.wasm"), { as: "code", abi: read("contract.abi.json") });
const counter = StarterContract.init(chain, "code");

// Each test starts from the same state.
const start = chain.snapshot();
beforeEach(() => chain.restore(start));

test("the count can only grow", () => {
  expect(counter.call("add", { args: [{ type: "integer", value: 5 }] })).toSucceed();
  expect(counter.call("add", { args: [{ type: "integer", value: -1 }] })).toBeRejected("the count can only grow");
});

test("only the owner may reset", () => {
  expect(counter.call("reset", { sender: "bob" })).toBeRejected("only the owner may reset");
  expect(counter.call("reset")).toSucceed();
});
