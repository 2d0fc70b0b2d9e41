import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { memoryAdapter } from "../../src/state/testing/memory-adapter.ts";
import { assemble } from "../../src/files/index.ts";
import { createOwnChain } from "./chain.js";

const VOTES = await assemble(readFileSync(new URL("votes.wat", import.meta.url), "utf8"));

test.each(["jit", "interpreter"])("on %s a second vote is undone but paid for, and the state lasts", (engine) => {
  const adapter = memoryAdapter();
  const chain = createOwnChain({ engine, adapter });
  const votes = chain.deploy(VOTES);
  for (const account of [1n, 2n]) chain.fund(account, 1_000_000n);
  const [first, second] = [chain.send(1n, votes, "vote", [7n]), chain.send(1n, votes, "vote", [7n])];
  expect(first).toMatchObject({ outcome: "success", results: [1n], logs: ["voted"] });
  expect(second.outcome).toBe("trapped");
  expect(chain.balanceOf(1n)).toBe(BigInt(1_000_000 - first.gas - second.gas));
  expect(chain.send(3n, votes, "vote", [7n]).outcome).toBe("refused");
  expect(createOwnChain({ engine, adapter }).send(2n, votes, "vote", [7n]).results).toEqual([2n]);
});

test("the chain refuses floats", async () => {
  const code = await assemble("(module (func (param f32)))");
  expect(() => createOwnChain().deploy(code)).toThrow("floats");
});
