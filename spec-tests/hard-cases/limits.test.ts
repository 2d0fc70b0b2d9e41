import { expect, test } from "vitest";
import { createRuntime, DEFAULT_LIMITS } from "../../src/index.ts";
import { assemble } from "../../src/files/index.ts";
import { moduleOf, section, sized, TYPE_CODES, unsigned, vector } from "../encoder.ts";
import { oneFunction, times, typeOf } from "./shapes.ts";

const each = (count, text) => times(count, text).join(" ");

/** For each limit on a module, the fields of one that has just this many. */
const AT_LOAD = {
  functionBytes: (count) => `(func ${each(count - 2, "nop")})`,
  types: (count) => each(count, "(type (func))"),
  functions: (count) => each(count, "(func)"),
  globals: (count) => each(count, "(global i32 (i32.const 0))"),
  tables: (count) => each(count, "(table 0 funcref)"),
  imports: (count) => each(count, `(import "a" "b" (func))`),
  exports: (count) => `(func ${each(count, (index) => `(export "${index}")`)})`,
  segments: (count) => each(count, `(data "")`),
  segmentElements: (count) => `(func) (elem func 0) (elem func ${each(count - 1, "0")})`,
  parameters: (count) => `(func (param ${each(count, "i32")}))`,
  locals: (count) => `(func (param i32) (local ${each(count - 1, "i32")}))`,
  nesting: (count) => `(func ${each(count, "block")} ${each(count, "end")})`,
  stackHeight: (count) => `(func ${each(count, "i32.const 0")} ${each(count, "drop")})`,
  branchTargets: (count) => `(func (br_table ${each(count + 1, "0")} (i32.const 0)))`,
  tableElements: (count) => `(table 1 funcref) (table ${count - 1} funcref)`,
  initialMemoryPages: (count) => `(memory ${count})`,
  memoryPages: (count) => `(memory ${count})`,
};
const load = async (fields, limits) => createRuntime({ limits }).load(await assemble(`(module ${fields})`));

test.each(Object.entries(AT_LOAD))("%s is inclusive, and its refusal names it", async (name, fields) => {
  await load(fields(5), { [name]: 5 });
  await expect(load(fields(6), { [name]: 5 })).rejects.toThrow(`6 is past this runtime's limit "${name}" of 5`);
});

test("each limit has a test here", () => {
  const tested = [...Object.keys(AT_LOAD), "moduleBytes", "operandsPerByte", "callDepth", "slotsPerFrame"];
  expect(tested.sort()).toEqual(Object.keys(DEFAULT_LIMITS).sort());
});

test("moduleBytes is inclusive", () => {
  createRuntime({ limits: { moduleBytes: 8 } }).load(moduleOf());
  expect(() => createRuntime({ limits: { moduleBytes: 7 } }).load(moduleOf())).toThrow(`"moduleBytes" of 7`);
});

test("operandsPerByte refuses short code that passes many values", async () => {
  const values = each(1000, "i32");
  const fields = `(func $f (param ${values}) (result ${values}) unreachable ${each(100, "call $f")})`;
  await expect(load(fields)).rejects.toThrow(`"operandsPerByte"`);
});

test("a huge count in a few bytes is refused before anything is allocated for it", () => {
  const runtime = createRuntime();
  expect(() => runtime.load(oneFunction([], 0xffffffff))).toThrow(`"locals"`);
  expect(() => runtime.load(moduleOf(section(4, vector([[0x70, 0, unsigned(0xffffffff)]]))))).toThrow(
    `"tableElements"`,
  );
  expect(() => runtime.load(moduleOf(section(5, vector([[0, unsigned(65536)]]))))).toThrow(`"initialMemoryPages"`);
  expect(() => runtime.load(moduleOf(section(1, unsigned(0xffffffff), 0x60, 1, TYPE_CODES.i32)))).toThrow(/at byte/);
});

test.each(["auto", "jit", "interpreter"])("%s stops growth and recursion at their limits", async (engine) => {
  const code = await assemble(`(module (memory 1) (table 1 funcref)
    (func (export "memory") (param i32) (result i32) (memory.grow (local.get 0)))
    (func (export "table") (param i32) (result i32) (table.grow 0 (ref.null func) (local.get 0)))
    (func $f (export "recurse") (param i32) (local i32 i32 i32)
      (if (local.get 0) (then (call $f (i32.sub (local.get 0) (i32.const 1)))))))`);
  const under = (limits) => createRuntime({ engine, limits }).load(code);
  const module = under({ memoryPages: 4, tableElements: 4, callDepth: 4 });
  for (const name of ["memory", "table"])
    expect([3, 4].flatMap((by) => module.call(name, [by]).results)).toEqual([1, -1]);
  expect([3, 4].map((depth) => module.call("recurse", [depth]).outcome)).toEqual(["success", "trapped"]);
  const narrow = under({ callDepth: 4, slotsPerFrame: 3 });
  expect([1, 2].map((depth) => narrow.call("recurse", [depth]).outcome)).toEqual(["success", "trapped"]);
});

test("refuses a long function that passes more values than its translation could hold", () => {
  const calls = 3000;
  const body = [0, 0x00, times(calls, [0x10, 0]), times(1_000_000, 0x01), 0x00, 0x0b];
  const bytes = moduleOf(
    section(1, vector([typeOf(1000, 1000)])),
    section(3, vector([0])),
    section(10, vector([sized(body)])),
  );
  expect(() => createRuntime().load(bytes)).toThrow(/"operandsPerByte"/);
});
