import { readFileSync } from "node:fs";
import { createChain } from "tollway";
import { beforeEach, expect, test } from "vitest";

const code = readFileSync(new URL("contract.wasm", import.meta.url));
let chain;

beforeEach(() => {
  const funds = { balance: 10n ** 12n };
  chain = createChain({ chain: "waves", accounts: { alice: funds, bob: funds } });
  chain.deploy(code, { as: "code" });
  chain.init("code", { as: "counter" });
});

const add = (value) => chain.call("counter", "add", { args: [{ type: "integer", value }] });

test("the count can only grow", () => {
  expect(add(5).outcome).toBe("success");
  expect(add(-1).message).toBe("the count can only grow");
});

test("only the owner may reset", () => {
  expect(chain.call("counter", "reset", { sender: "bob" }).outcome).toBe("rejected");
  expect(chain.call("counter", "reset").outcome).toBe("success");
});
