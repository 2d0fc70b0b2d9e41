import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createChain, fuzzChain } from "../../../index.ts";
import { Random, randomValue } from "../../../shapes/index.ts";
import { memoryAdapter } from "../../../state/testing/memory-adapter.ts";

const chain = createChain({ chain: "concordium", accounts: { alice: 10n ** 12n, bob: 10n ** 12n } });
chain.deploy(readFileSync(new URL("../../../../examples/permit/permit.wasm.v1", import.meta.url)), { as: "code" });
chain.init("code", { as: "vouchers", args: { to: "alice", count: 10 } });
const countOf = (args) => chain.view("vouchers", "countOf", { args }).return;
const seen = () => [chain.block, chain.balanceOf("alice"), countOf("alice"), countOf("bob")];

test("a rule that holds gives a report, and the chain is as it was", () => {
  const before = seen();
  const report = fuzzChain(chain, { invariant: () => countOf("alice") + countOf("bob") === 10, calls: 200 });
  expect(report).toMatchObject({ calls: 200, outcomes: { "vouchers.give": { success: expect.any(Number) } } });
  expect(seen()).toEqual(before);
});

test("a rule that can be broken throws, with shrunk steps and the rule's own words", () => {
  const before = seen();
  const run = () => fuzzChain(chain, { invariant: () => expect(countOf("bob")).toBe(0), targets: ["vouchers.give"] });
  expect(run).toThrow(/to be \+0[^]*\n\nchain.call\("vouchers", "give", { args: { to: "bob", count: 1 } }\);\n$/);
  expect(seen()).toEqual(before);
});

test.each([
  [{ invariant: () => false }, "does not hold before any call"],
  [{ invariant: async () => true }, "must not be async"],
  [{ invariant() {}, targets: ["vouchers.gve"] }, 'no instance or entrypoint "vouchers.gve"'],
  [{ invariant() {}, senders: ["carol"] }, 'no account "carol"'],
  [{ invariant() {}, calls: 0 }, "calls must be a whole number from 1"],
  [{ invariants: [] }, 'Did you mean "invariant"'],
])("a search that could prove nothing is refused: %#", (options, reason) => {
  expect(() => fuzzChain(chain, options)).toThrow(reason);
});

test("so is a chain that has nothing to call, or is stored", () => {
  const options = { chain: "waves", accounts: { alice: {} } };
  expect(() => fuzzChain(createChain(options), { invariant() {} })).toThrow("no instance to call");
  expect(() => fuzzChain(createChain({ ...options, adapter: memoryAdapter() }), { invariant() {} })).toThrow(
    "in memory",
  );
});

test("random bytes often have the length of a token's id", () => {
  const random = new Random(1);
  const lengths = Array.from(
    { length: 100 },
    () => randomValue({ kind: "bytes", minLength: 0, maxLength: 255 }, random).length / 2,
  );
  expect(lengths).toEqual(expect.arrayContaining([0, 1, 2, 4, 8]));
});
