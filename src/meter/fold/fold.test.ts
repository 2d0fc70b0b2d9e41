import { expect, test } from "vitest";
import { decodeModule, DEFAULT_LIMITS, WASM_2 } from "../../decode/index.ts";
import { assemble } from "../../files/index.ts";
import { createRuntime } from "../../index.ts";
import { meterBySegment, STANDARD_SCHEDULE } from "../index.ts";
import { foldedBody } from "./index.ts";

const FREE = /^(local\.|nop|drop|block|loop|select|i32\.xor|global\.get)|const$/;
const prices = Object.fromEntries(
  Object.entries(STANDARD_SCHEDULE.prices).map(([name, price]) => [name, FREE.test(name) ? 0 : price]),
);
const schedule = { prices, operandRates: {}, entry: { base: 0 } };
const many = (text) => `${text} `.repeat(501);

/** Each runs with 3 and 4 in locals 0 and 1. */
const SHAPES = {
  "constants that are dropped": many("i32.const 0 drop"),
  "operands that wait across a priced instruction": `${many("local.get 0")} (drop (memory.size)) ${many("drop")}`,
  "operands that wait across a branch": `block ${many("local.get 0")} (br_if 0 (local.get 2)) ${many("drop")} end`,
  "operands that a branch leaves behind": `block ${many("local.get 0")} br 0 end`,
  nops: many("nop"),
  "blocks that pass a value on": many("block (result i32) block (result i32) i32.const 9 end end local.set 1"),
  "loops that never repeat": many("loop local.get 1 local.set 0 end"),
  "a chain of tees": `(i32.load (i32.const 0)) ${many("local.tee 0 local.tee 2")} drop`,
  "a local that is set again and again": many("i32.const 7 local.set 0"),
  swaps: many("local.get 0 local.get 1 local.set 0 local.set 1"),
  "a rotation through a third local": many("local.get 0 local.set 2 local.get 1 local.set 0 local.get 2 local.set 1"),
  "free arithmetic that is dropped": `(i32.load (i32.const 0)) ${many("local.get 0 i32.xor")} drop`,
  "a dropped load that traps": `(i32.load (i32.const -1)) ${many("local.get 0 i32.xor")} drop`,
};

function ending(run) {
  try {
    return run();
  } catch {
    return "trapped";
  }
}

test.each(Object.entries(SHAPES))("%s: little is left, with the same charges and V8's result", async (_, body) => {
  const bytes = await assemble(`(module (memory 1) (data (i32.const 0) "\\05")
    (func (export "f") (param i32 i32) (result i32) (local ${"i32 ".repeat(5000)})
      ${body} (i32.add (i32.mul (local.get 0) (i32.const 100)) (local.get 1))))`);
  const module = decodeModule(bytes, { owner: "", features: WASM_2, limits: DEFAULT_LIMITS });
  const metered = meterBySegment(module, { ...STANDARD_SCHEDULE, ...schedule });
  const folded = foldedBody(metered, 0);
  const charges = ({ instructions }) =>
    instructions.filter(({ operator }) => operator.name === "charge").map(({ index }) => index);
  expect(folded.instructions.length).toBeLessThan(20);
  expect(folded.locals.reduce((sum, { count }) => sum + count, 0)).toBeLessThan(2);
  expect(charges(folded)).toEqual(charges(metered.body(0)));
  const expected = ending(() => new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.f(3, 4));
  for (const engine of ["jit", "interpreter"]) {
    const { outcome, results } = createRuntime({ engine, schedule }).load(bytes).call("f", [3, 4]);
    expect(outcome === "success" ? results[0] : outcome).toBe(expected);
  }
});
