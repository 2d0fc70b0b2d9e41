import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import ast from "@webassemblyjs/ast";
import { expect, test, vi } from "vitest";
import { CHAINS } from "../../../host/index.ts";
import { createRuntime, syntaxTree } from "../../../index.ts";
import { bareWasm, plainProgram, programOf } from "../check/index.ts";
import { assemble } from "../../../files/index.ts";
import { createDemangler, DEMANGLER_FILE } from "../../demangle/index.ts";
import { disassemble } from "./index.ts";

const example = (name) => new Uint8Array(readFileSync(new URL(`../../../../examples/${name}`, import.meta.url)));

async function textOf(program, options?) {
  const { before, functions, after } = await disassemble(program, options);
  return [...before, ...Array.from(functions, ({ text }) => text), ...after].join("\n");
}

const FIRST_VERSION = `(module
  (import "a\\1b" "\\"b" (func $b (param i32))) (table 1 funcref) (memory 1 2) (global (mut i64) (i64.const -5000000000))
  (func $f (export "f") (param i32) (result i32) (local i64 i64 f32)
    block (result i32)
      (drop (f32.const -nan:0x200001)) (drop (f64.const nan:0x80000001)) (drop (f32.const 0.1)) (drop (f64.const -0))
      (drop (f64.const -inf)) (drop (f64.const 1e300)) (drop (i64.const -1))
      (loop (br_table 0 0 (local.get 0)))
      (if (i32.const -2147483648) (then (call $b (i32.const 2147483647))) (else nop))
      (i32.load offset=4294967295 align=1 (i32.const 0))
      (call_indirect (param i32) (result i32) (i32.const 0))
    end)
  (elem (i32.const 0) $f) (data (i32.const 1) "a\\00\\ff\\\\"))`;

const SECOND_VERSION = `(module (table 1 funcref) (table 2 externref) (table 1 funcref) (memory 1)
  (func $f (export "f") (result i32 i32)
    (memory.init 1 (i32.const 0) (i32.const 0) (i32.const 0)) (data.drop 1)
    (table.init 2 1 (i32.const 0) (i32.const 0) (i32.const 0)) (table.copy 2 0 (i32.const 0) (i32.const 0) (i32.const 0))
    (drop (select (result externref) (ref.null extern) (table.get 1 (i32.const 0)) (i32.const 0)))
    (call_indirect 2 (i32.const 0))
    i32.const 1 block (param i32) (result i32 i32) i32.const 2 end)
  (elem declare func $f) (elem funcref (ref.null func) (ref.func $f)) (elem (table 2) (i32.const 0) func $f)
  (data "") (data "b"))`;

test.each([FIRST_VERSION, SECOND_VERSION])("text %# assembles to the bytes that it came from", async (source) => {
  const code = await assemble(source);
  expect(await assemble(await textOf(plainProgram(code)))).toEqual(code);
});

test("a real contract's text assembles to a module with the same text", async () => {
  const text = await textOf(plainProgram(bareWasm(example("token/token.wasm.v1"))));
  expect(await textOf(plainProgram(await assemble(text)))).toBe(text);
  expect((await syntaxTree(example("token/token.wasm.v1"))).parser).toBe("webassemblyjs");
});

test("the segments of straight-line code add up to the gas of a run", async () => {
  const code = await assemble(`(module (func (export "f") (result i32) (block (drop (i32.const 1))) (i32.const 2)))`);
  const [{ segments }] = (await disassemble(plainProgram(code))).functions;
  expect(segments.reduce((sum, { gas }) => sum + gas, 0)).toBe(createRuntime().load(code).call("f", []).gas);
});

test("gas follows the chain: Concordium prices a taken branch, and Waves a loop from inside", async () => {
  const token = programOf({ definition: CHAINS.concordium, code: example("token/token.wasm.v1") });
  expect(await textOf(token, { only: "token.mint" })).toMatch(/br_if \d+ ;; gas \d+ if taken/);
  const counter = programOf({ definition: CHAINS.waves, code: example("waves-counter/counter.wasm") });
  expect(await textOf(counter)).toMatch(/loop\n +;; gas \d+\n/);
});

test("symbols are demangled, and other names stay text", async () => {
  const names = [
    "_ZN4core3fmt5write17h0123456789abcdefE",
    "_RNvCs1234_7mycrate3foo",
    "_ZN3geo4areaEid",
    "a\\0a\\1b[2J",
  ];
  const program = plainProgram(await assemble(`(module ${names.map((name) => `(func (export "${name}"))`).join("")})`));
  const demangle = await createDemangler(readFileSync(createRequire(import.meta.url).resolve(DEMANGLER_FILE)));
  const titles = async (options) =>
    Array.from((await disassemble(program, { demangle, ...options })).functions, ({ text }) => text.split("\n")[0]);
  expect(await titles({})).toEqual([
    ";; function 0: core::fmt::write",
    ";; function 1: mycrate::foo",
    ";; function 2: geo::area(int, double)",
    ";; function 3: a\\u{a}\\u{1b}[2J",
  ]);
  expect(await titles({ js: true, only: "3" })).toEqual(["// function 3: a\\u{a}\\u{1b}[2J"]);
  expect(await titles({ only: "area" })).toHaveLength(1);
  await expect(titles({ only: "mycrate::fob" })).rejects.toThrow(`Did you mean "mycrate::foo"?`);
});

test.each([
  ["webassemblyjs", FIRST_VERSION, ["block", "loop", "if"]],
  ["tollway", SECOND_VERSION, ["block"]],
])("%s gives a tree that traverse walks", async (parser, source, blocks) => {
  const tree = await syntaxTree(await assemble(source));
  const seen = [];
  ast.traverse(tree.root, {
    Func: ({ node }) => seen.push(node.name.value),
    Instruction: ({ node }) => blocks.includes(node.id) && seen.push(node.id),
  });
  expect([tree.parser, ...seen]).toEqual([parser, "f", ...blocks]);
});

test("an option gives the specification's names, whichever parser would have read the module", async () => {
  const code = await assemble(FIRST_VERSION);
  expect(
    JSON.stringify((await syntaxTree(code)).root.body[0].fields, (_key, value) =>
      typeof value === "bigint" ? 0 : value,
    ),
  ).toContain('"get_local"');
  const text = JSON.stringify(await syntaxTree(code, { names: "specification" }));
  expect([text.includes('"local.get"'), text.includes("get_local")]).toEqual([true, false]);
});

test("a broken name section is passed over in silence, and an invalid module is refused", async () => {
  const warn = vi.spyOn(console, "warn");
  const nameSection = [0, 12, 4, 110, 97, 109, 101, 1, 5, 255, 255, 255, 255, 15];
  const tree = await syntaxTree(Uint8Array.of(...(await assemble("(module (func))")), ...nameSection));
  expect([tree.parser, warn.mock.calls]).toEqual(["webassemblyjs", []]);
  await expect(syntaxTree(await assemble("(module (func (result i32)))"))).rejects.toThrow("function 0");
});
