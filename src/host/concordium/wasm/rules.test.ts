import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeModule } from "../../../../spec-tests/differential/module.ts";
import { op } from "../../../../spec-tests/encoder.ts";
import { decodeModule, examineModule, functionType } from "../../../decode/index.ts";
import { unpricedOperators } from "../../../meter/index.ts";
import { assemble } from "../../../files/assemble.ts";
import { rulesFor, wasmProblems } from "./index.ts";
import { SCHEDULES } from "./schedules.ts";

const OPTIONS = { version: 1, costs: 1, signExtension: true, globalOffsets: true, copyBudget: true };
const RULES = rulesFor(OPTIONS);
const REFUSED = new URL("../../../../spec-tests/vectors/concordium/modules/refused/", import.meta.url);

const problemsOf = async (text) =>
  wasmProblems(examineModule(await assemble(text), RULES).module).map(({ message }) => message);

test("equal options share their rules, and different ones differ in key", () => {
  expect(rulesFor({ ...OPTIONS })).toBe(RULES);
  const changes = [
    {},
    { version: 0 },
    { costs: 0 },
    { signExtension: false },
    { globalOffsets: false },
    { copyBudget: false },
  ];
  expect(new Set(changes.map((change) => rulesFor({ ...OPTIONS, ...change }).key)).size).toBe(changes.length);
});

test("both schedules price every operator", () => {
  expect(SCHEDULES.flatMap((schedule) => unpricedOperators(schedule, RULES.features))).toEqual([]);
});

test("all problems are listed at once", async () => {
  const problems = await problemsOf(`(module
    (import "concordium" "g" (global i32)) (global i32 (i32.const 65536))
    (func (export "é") (local ${"i32 ".repeat(1024)}) (drop (i32.const 0)))
    (table 1 funcref) (elem (i32.const 1) 0) (memory 1) (data (global.get 1) "x"))`);
  const causes = [
    /only functions/,
    /only ASCII/,
    /1024 locals and up to 1 operands/,
    /element segment 0 ends at 2/,
    /data segment 0 ends at 65537/,
  ];
  expect(problems).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});

test("the result that a function never produces takes no place on the stack", async () => {
  expect(await problemsOf(`(module (func (result i32) (local ${"i32 ".repeat(1024)}) unreachable))`)).toEqual([]);
});

test("a type may be wider than any function, and dead code may call it often", () => {
  const imports = [{ name: "wide", type: { parameters: Array(200_000).fill("i32"), results: [] } }];
  const code = [op("unreachable"), Array(100_000).fill(op("call", 0)), op("end")];
  const functions = [{ type: functionType("->"), locals: [], code }];
  const bytes = writeModule({ imports, functions, globals: [], exports: {}, data: [] });
  expect(RULES.meter(decodeModule(bytes, RULES)).module.functions).toHaveLength(2);
});

test("problems can be asked of a module that was cut short anywhere", () => {
  const found = readdirSync(REFUSED).flatMap((name) => {
    const bytes = readFileSync(new URL(name, REFUSED));
    const lengths = Array.from({ length: Math.min(bytes.length, 120) }, (_, cut) => bytes.length - cut);
    return lengths.flatMap((length) => wasmProblems(examineModule(bytes.subarray(0, length), RULES).module));
  });
  expect(found.length).toBeGreaterThan(0);
});
