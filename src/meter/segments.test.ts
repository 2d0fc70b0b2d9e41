import { expect, test } from "vitest";
import { decodeModule, DEFAULT_LIMITS, WASM_1, WASM_2 } from "../decode/index.ts";
import { assemble } from "../files/index.ts";
import { meterBySegment, priceList, priceOf, STANDARD_SCHEDULE, unpricedOperators } from "./index.ts";

const FLAT = { ...STANDARD_SCHEDULE, prices: priceList({ "*": 1 }), operandRates: {}, entry: { base: 0 } };

async function metered(func, schedule) {
  const dialect = { owner: "the test", features: WASM_2, limits: DEFAULT_LIMITS };
  const module = decodeModule(await assemble(`(module (func ${func}))`), dialect);
  return meterBySegment(module, { ...FLAT, ...schedule }).body(0).instructions;
}

const written = (instructions) =>
  instructions.map(({ operator, index }) => (operator.name === "charge" ? index : operator.name)).join(" ");

test.each([
  ["nop block nop end nop", {}, "4 nop block nop end 2 nop end"],
  ["nop loop nop br 0 end", {}, "2 nop loop 2 nop br 1 end 1 end"],
  ["i32.const 0 if nop else nop nop end", {}, "2 i32.const if 2 nop else 3 nop nop end 1 end"],
  ["call 0 nop", {}, "3 call nop end"],
  ["call 0 nop", { cutsAtCalls: true }, "1 call 2 nop end"],
  ["(param i32) (local i32 i64 i32)", { entry: { base: 10, rate: { gas: 5, per: 2 } } }, "18 end"],
  [
    "(param i32) (result i32) local.get 0 call 0",
    { operandRates: { call: [{ gas: 10, per: 1 }] } },
    "23 local.get call end",
  ],
  ["nop", { prices: priceList({ "*": 0 }) }, "nop end"],
])("%s under %j is cut as %s", async (func, schedule, expected) => {
  expect(written(await metered(func, schedule))).toBe(expected);
});

test("a br_if carries the price of taking it, by the values that go along", async () => {
  const takenBranch = { base: 2, rate: { gas: 3, per: 1 } };
  const instructions = await metered("(result i32) i32.const 1 i32.const 1 br_if 0", { takenBranch });
  expect(instructions.find(({ operator }) => operator.name === "br_if").second).toBe(5);
});

test("a rate rounds down unless it says otherwise", () => {
  expect([priceOf(9, { gas: 1, per: 8 }), priceOf(9, { gas: 1, per: 8, roundUp: true })]).toEqual([1, 2]);
});

test("only the operators that the features admit need a price", () => {
  const schedule = { ...FLAT, prices: { ...FLAT.prices, "memory.fill": undefined, nop: -1 } };
  expect(unpricedOperators(schedule, WASM_1)).toEqual(["nop"]);
  expect(unpricedOperators(schedule, WASM_2)).toEqual(["nop", "memory.fill"]);
});
