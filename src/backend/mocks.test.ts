import { expect, onTestFinished, test } from "vitest";
import { example } from "../tools/trace/testing/contracts.ts";
import { createChain } from "./index.ts";

test("a chain with threads asks a mock once for each call of a block", () => {
  const chain = createChain({ chain: "waves", accounts: { alice: {} }, workers: 2, forceWorkers: true });
  onTestFinished(() => chain.close());
  chain.deploy(example("waves-shop/shop.wasm"), { as: "code" });
  let calls = 0;
  chain.mock("mill", () => ({ reject: ++calls }), { module: "code" });
  const receipts = chain.executeBlock(Array(4).fill({ call: "mill", entry: "supply" }));
  expect(receipts.map(({ code }) => code)).toEqual([1, 2, 3, 4]);
});
