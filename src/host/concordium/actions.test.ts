// The expected values are worked out from the node's rules, since only the node carries out V0 actions.
import { expect, test } from "vitest";
import { account, alias, details, drivers, failure, hex, keysOf, kinds } from "./testing/driver.ts";
import { le, moduleFile, RICH, success, v0, v1 } from "./testing/driver.ts";

const bob = account("bob");
const stateOf = (chain, address) => Buffer.from(chain.exportState(address)).toString();

test("a subtree that is used twice runs and is paid for twice", () => {
  const { chain, call } = drivers([0]);
  const receipt = call([v0.transfer(bob, 30), v0.and(0, 0), v0.quit(1)]);
  expect([chain.balanceOf("bob"), kinds(receipt)]).toEqual([RICH + 60n, ["Updated", "Transferred", "Transferred"]]);
  expect(details(receipt).energy.base).toBe(300 + 10 + 2 * 300);
});

test("a failed action undoes the transaction", () => {
  const { chain, call } = drivers([0]);
  const receipt = call([v0.write("x"), v0.transfer(bob, 60), v0.and(0, 0), v0.quit(1)]);
  expect(details(receipt).rejectReason).toEqual({ tag: 8, kind: "AmountTooLarge", address: "<0,0>", amount: 60n });
  expect([chain.balanceOf("bob"), stateOf(chain, "<0,0>")]).toEqual([RICH, ""]);
});

test("or backtracks when something after it fails", () => {
  const { chain, call } = drivers([0]);
  const receipt = call([
    v0.transfer(bob, 70),
    v0.transfer(bob, 1),
    v0.or(0, 1),
    v0.transfer(bob, 50),
    v0.and(2, 3),
    v0.quit(4),
  ]);
  expect([chain.balanceOf("<0,0>"), details(receipt).energy.base]).toEqual([49n, 300 + 2 * 10 + 4 * 300]);
});

test("an or in a callee also covers what its sender does next", () => {
  const { chain, call } = drivers([0, 0]);
  const refund = v0.send(0, [v0.accept, v0.quit(0)], 100);
  call([v0.send(1, [v0.accept, refund, v0.or(0, 1), v0.quit(2)]), v0.transfer(bob, 150), v0.and(0, 1), v0.quit(2)]);
  expect([chain.balanceOf("<0,0>"), chain.balanceOf("<1,0>")]).toEqual([50n, 0n]);
});

test("a V0 trap takes the whole limit, even where an or then accepts", () => {
  const { call } = drivers([0, 0]);
  expect(call([v0.trap], { energyLimit: 9000 })).toMatchObject({ outcome: "trapped", energy: 9000 });
  const caught = [v0.send(1, [v0.trap]), v0.accept, v0.or(0, 1), v0.quit(2)];
  expect(call(caught, { energyLimit: 9000 })).toMatchObject({ outcome: "success", energy: 9000 });
});

test("a frame pays to look up its state and to store all of it, changed or not", () => {
  const { call } = drivers([0], { protocol: 3 });
  call([v0.write("x".repeat(120)), v0.accept, v0.quit(0)]);
  const lookups = 2 + Math.floor(moduleFile("driver-v0").length / 50);
  expect(details(call([v0.accept, v0.quit(0)])).energy).toMatchObject({ base: 300, lookups, storage: 120 });
});

test.each([
  [2, "refused"],
  [3, "success"],
])("under protocol %i a transfer to an alias is %s", (protocol, outcome) => {
  expect(drivers([0], { protocol }).call([v0.transfer(alias("bob"), 1), v0.quit(0)]).outcome).toBe(outcome);
});

test("V1 calls V0, which gives no data, and whose trace comes out backwards", () => {
  const receipt = drivers([1, 0]).call([v1.call(1, [v0.transfer(bob, 105), v0.quit(0)], 5)]);
  expect(receipt.returnHex).toBe(hex(success()));
  expect(kinds(receipt)).toEqual(["Interrupted", "Transferred", "Updated", "Resumed", "Updated"]);
});

test("any failure of a V0 callee is code 5, and is undone", () => {
  const { chain, call } = drivers([1, 0]);
  const calls = [
    v1.call(1, [v0.write("x"), v0.transfer(bob, 999), v0.quit(0)]),
    v1.call(1, [], 0, "absent"),
    v1.call(1, [], 999),
  ];
  expect([call(calls).returnHex, stateOf(chain, "<1,0>")]).toEqual([hex(failure(5), failure(5), failure(5)), ""]);
});

test("a V0 callee can re-enter its V1 caller", () => {
  const { chain, call } = drivers([1, 0]);
  const { returnHex } = call([v1.call(1, [v0.send(0, [v1.create("k")]), v0.quit(0)])]);
  expect([returnHex, keysOf(chain, "<0,0>")]).toEqual([hex(le(1n << 63n, 8)), ["k"]]);
});

test("V0 sends to V1, whose trace comes out backwards and whose rejection is the transaction's", () => {
  const { call } = drivers([0, 1]);
  const receipt = call([v0.send(1, [v1.transfer(bob, 1)]), v0.quit(0)]);
  expect(kinds(receipt)).toEqual(["Updated", "Updated", "Resumed", "Transferred", "Interrupted"]);
  const { rejectReason } = details(call([v0.send(1, [v1.finish(-4)]), v0.quit(0)]));
  expect(rejectReason).toMatchObject({ tag: 12, code: -4, address: "<1,0>", receiveName: "driver.run" });
});

test("or undoes a V1 state", () => {
  const { chain, call } = drivers([0, 1]);
  const [a, b, c] = ["a", "b", "c"].map((key) => v0.send(1, [v1.create(key)]));
  call([a, b, v0.transfer(bob, 999), v0.and(1, 2), c, v0.or(3, 4), v0.and(0, 5), v0.quit(6)]);
  expect(keysOf(chain, "<1,0>")).toEqual(["a", "c"]);
});

test("a send must name the instance's own contract", () => {
  const receipt = drivers([0, 1]).call([v0.send(1, [], 0, "open.run"), v0.quit(0)]);
  expect(details(receipt).rejectReason).toMatchObject({ tag: 4, receiveName: "open.run" });
});
