import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import { beforeEach, expect, test } from "vitest";

const code = readFileSync(new URL("contract.wasm", import.meta.url));
let chain;

beforeEach(() => {
  const funds = { balance: 10n ** 12n };
  chain = createChain({ chain: "govm", accounts: { alice: funds, bob: funds } });
  chain.deploy(code, { as: "code" });
  chain.init("code", { as: "counter" });
}, 60_000);

// The first call translates much of Go's runtime, which takes some seconds.
test("steps add up", { timeout: 60_000 }, () => {
  chain.call("counter", "Add", { args: { step: 5 } });
  chain.call("counter", "Add", { args: { step: 37 }, sender: "bob" });
  expect(chain.view("counter", "Get").return).toBe(42);
});

test("the count does not wrap", { timeout: 60_000 }, () => {
  chain.call("counter", "Add", { args: { step: 2n ** 64n - 1n } });
  expect(chain.call("counter", "Add", { args: { step: 1 } }).outcome).toBe("rejected");
});
