import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { writeModule } from "../../../../spec-tests/differential/module.ts";
import { constant, op } from "../../../../spec-tests/encoder.ts";
import { decodeModule, functionType } from "../../../decode/index.ts";
import { Instance, Program, runTask } from "../../../machine/index.ts";
import { meterBySegment } from "../../../meter/index.ts";
import { engineNamed, invoke } from "../../../engines/index.ts";
import { assemble } from "../../../files/assemble.ts";
import { departureWarnings, rulesFor } from "./index.ts";

const OPTIONS = { version: 1, costs: 1, signExtension: true, globalOffsets: false, copyBudget: true };
const VECTORS = "spec-tests/vectors/concordium/modules";
const ENVELOPE_BYTES = 8;

function load(bytes, options = {}) {
  const rules = rulesFor({ ...OPTIONS, ...options });
  return new Program(decodeModule(bytes, rules), rules, "");
}

const file = (name) => readFileSync(new URL(`../../../../${name}`, import.meta.url));
const copies = (count) => "(local.set 1 (i32.const 0))".repeat(count);
const entrypoint = (body, rest = "") =>
  assemble(`(module (func (export "a.b") (param i64) (result i32) (local i32) ${body}) ${rest})`);

/** A module whose one function is the entrypoint `a.b`, with an i32 as local 1. */
function fromCode(code) {
  const functions = [{ type: functionType("i64 -> i32"), locals: ["i32"], code }];
  return writeModule({ imports: [], functions, globals: [], exports: { "a.b": 0 }, data: [] });
}

function run(program, engine, gasLimit = 10_000) {
  const callee = new Instance(program, () => undefined).exported("a.b");
  const ending = runTask(invoke(engineNamed(engine), callee, [0, 0], gasLimit));
  return ending.trap?.message ?? ending.results?.[0] ?? ending.kind;
}

describe("rustc's output", () => {
  const contracts = ["examples/token/token", "examples/loyalty/loyalty", "bench/programs/kernels/kernels"];
  test.each(
    contracts.flatMap((name) => [
      [name, 0],
      [name, 1],
    ]),
  )("%s is left as it is under costs %i", (name, costs) => {
    const program = load(file(`${name}.wasm.v1`).subarray(ENVELOPE_BYTES), { costs });
    expect(departureWarnings(program)).toEqual([]);
    const original = decodeModule(program.module.bytes, program.rules);
    expect(program.module.globals).toHaveLength(original.globals.length);
    const plain = meterBySegment(original, program.metered.tariff);
    const names = ({ instructions }) => instructions.map(({ operator }) => operator.name).join();
    original.functions.forEach(({ body }, index) => {
      if (!body || names(plain.body(index)).includes("rem_s")) return;
      expect(names(program.metered.body(index))).toBe(names(plain.body(index)));
    });
  });
});

describe("warnings", () => {
  test("name each function that departs, and how", () => {
    const found = departureWarnings(load(file(`${VECTORS}/departures.wasm`))).map((text) =>
      /^function (\d+) .*\((D\d)\)/.exec(text).slice(1).join(" "),
    );
    expect(found).toEqual(["2 D3", "3 D3", "4 D4", "5 D4", "6 D4", "7 D5", "8 D5", "9 D5"]);
  });

  test("leave out a br_if whose value harms nothing", () => {
    expect(departureWarnings(load(file(`${VECTORS}/control.wasm`)))).toEqual([]);
  });

  test("tell of trailing instructions", () => {
    expect(departureWarnings(load(file(`${VECTORS}/trailing/nop.wasm`)))).toEqual([
      expect.stringMatching(/^function 0 .*follow the function's last end/),
    ]);
  });

  test("name the callee that spends the copy budget", async () => {
    const program = load(await entrypoint("(call 1) (return (i32.const 0))", `(func (local i32 i32) ${copies(7)})`));
    expect(departureWarnings(program)).toEqual([expect.stringMatching(/^function 1 .*"a.b".*\(D6\)/)]);
  });

  test("are silent about copies where there is no budget", () => {
    expect(departureWarnings(load(file(`${VECTORS}/bare-init.wasm`), { copyBudget: false }))).toEqual([]);
  });
});

// Each case has as many copies as its charges pay for, by the prices of costs V1. One more must trap.
describe.each([
  ["a segment", 1, (n) => [`${copies(n)} (return (i32.const 5))`]],
  ["a callee", 6, (n) => ["(call 1) (return (i32.const 5))", `(func (local i32 i32) ${copies(n)})`]],
  ["what a callee has earned", 10, (n) => [`(call 1) ${copies(n)} (i32.const 5)`, "(func nop nop nop nop nop)"]],
  ["a taken br_if", 5, (n) => [`(block (br_if 0 (i32.const 1)) unreachable) ${copies(n)} (i32.const 5)`]],
  ["a br_if that falls through", 3, (n) => [`(block (br_if 0 (i32.const 0))) ${copies(n)} (i32.const 5)`]],
  ["the arm without charges", 3, (n) => [`(if (i32.const 0) (then nop nop)) ${copies(n)} (i32.const 5)`]],
  [
    "a local that a loop leaves on the stack",
    2,
    (n) => [`nop nop nop nop (loop (result i32) (local.get 1)) ${copies(n)} drop (i32.const 5)`],
  ],
  [
    "a call through the table",
    8,
    (n) => [
      "(call_indirect (i32.const 0)) (return (i32.const 5))",
      `(table funcref (elem 1)) (func (local i32 i32) ${copies(n)})`,
    ],
  ],
])("the copy budget of %s", (_name, affordable, write) => {
  test("is proved enough when it is", async () => {
    const program = load(await entrypoint(...write(affordable)));
    expect(departureWarnings(program)).toEqual([]);
    expect(run(program, "interpreter")).toBe(5);
  });

  test.each(["jit", "interpreter"])("runs out one copy later on the %s", async (engine) => {
    expect(run(load(await entrypoint(...write(affordable + 1))), engine)).toMatch(/too many copy operations/);
  });
});

test.each([
  ["a loop", (n) => [`${"nop ".repeat(50)} (loop ${copies(n)} (br 0)) (i32.const 0)`], 2, "out-of-gas"],
  [
    "recursion",
    (n) => [`${"nop ".repeat(50)} (call 1) (i32.const 0)`, `(func (local i32 i32) ${copies(n)} (call 1))`],
    6,
    "call stack exhausted",
  ],
])("%s drains the budget only if each round loses", async (_name, write, affordable, ending) => {
  const even = load(await entrypoint(...write(affordable)));
  expect([departureWarnings(even), run(even, "jit")]).toEqual([[], ending]);
  expect(run(load(await entrypoint(...write(affordable + 1))), "jit")).toMatch(/too many copy operations/);
});

test("the copy counter holds more than 32 bits", async () => {
  // The charges before the last copy come to exactly 2^32.
  const rounds = `nop nop (loop ${"nop ".repeat(65_528)} (br_if 0 (i32.lt_u (local.tee 1 (i32.add (local.get 1) (i32.const 1))) (i32.const 65536))))`;
  const program = load(
    await entrypoint(`${rounds} (i32.const 5)`, '(func (export "init_a") (param i64) (result i32) (i32.const 0))'),
  );
  expect(departureWarnings(program)).toHaveLength(1);
  expect(run(program, "jit", 2 ** 33)).toBe(5);
});

describe("trailing instructions", () => {
  test.each([[op("return")], [[op("block"), 0x40, op("return"), op("end")]]])("may not hold a return", (trailing) => {
    expect(() => load(fromCode([constant("i32", 0), op("end"), trailing]))).toThrow(
      /^return in function 0 .*after the function's last end/,
    );
  });

  test("do not count towards the stack's height outside a block", () => {
    const program = load(fromCode([op("nop"), constant("i32", 5), op("end"), Array(2000).fill(op("memory.size", 0))]));
    expect(run(program, "jit")).toBe(5);
  });
});

test.each(["jit", "interpreter"])("a function with 5,000 open result registers runs on the %s", (engine) => {
  const depth = 5_000;
  const inner = [op("nop"), op("local.get", 1), constant("i32", 0), op("br_if", depth), op("drop"), constant("i32", 5)];
  const program = load(fromCode([Array(depth).fill([op("block"), 0x7f]), inner, Array(depth + 1).fill(op("end"))]), {
    copyBudget: false,
  });
  expect(run(program, engine)).toBe(5);
});
