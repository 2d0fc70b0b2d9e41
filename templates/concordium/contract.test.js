import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import { beforeEach, expect, test } from "vitest";

const code = readFileSync(new URL("contract.wasm.v1", import.meta.url));
let chain;

beforeEach(() => {
  const funds = { balance: 10n ** 12n };
  chain = createChain({ chain: "concordium", accounts: { alice: funds, bob: funds } });
  chain.deploy(code, { as: "code" });
  chain.init("code", { as: "counter" });
});

test("steps add up", () => {
  chain.call("counter", "add", { args: 5 });
  chain.call("counter", "add", { args: 37, sender: "bob" });
  expect(chain.view("counter", "get").return).toBe(42);
});

test("only the owner may reset", () => {
  const receipt = chain.call("counter", "reset", { sender: "bob" });
  expect([receipt.outcome, receipt.return]).toEqual(["rejected", { NotTheOwner: [] }]);
  expect(chain.call("counter", "reset").outcome).toBe("success");
});
