import { expect, onTestFinished, test } from "vitest";
import { createChain } from "../entry/backend.ts";
import { CALLING, example } from "../tools/calls/trace/testing/contracts.ts";

test("a chain with threads asks a mock once for each call of a block", () => {
  const chain = createChain({ chain: "waves", accounts: { alice: {} }, workers: 2, forceWorkers: true });
  onTestFinished(() => chain.close());
  chain.deploy(example("waves-shop/shop.wasm"), { as: "code" });
  let calls = 0;
  chain.mock("mill", () => ({ reject: ++calls }), { module: "code" });
  const receipts = chain.executeBlock(Array(4).fill({ call: "mill", entry: "supply" }));
  expect(receipts.map(({ code }) => code)).toEqual([1, 2, 3, 4]);
});

test("receipts from other threads have their call trees", () => {
  const accounts = { alice: { balance: 10n ** 6n } };
  const chain = createChain({ chain: "waves", accounts, workers: 2, forceWorkers: true, trace: true });
  onTestFinished(() => chain.close());
  chain.deploy(example("waves-shop/shop.wasm"), { as: "code" });
  for (const as of ["shop", "mill"]) chain.init("code", { as, args: [{ key: "price", type: "integer", value: 1 }] });
  const receipts = chain.executeBlock(Array(8).fill(CALLING.waves().request));
  for (const { trace } of receipts)
    expect(trace).toMatchObject({ name: "shop", entry: "buy", sender: { name: "alice" } });
});
