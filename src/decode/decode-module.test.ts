import { expect, test } from "vitest";
import { fromHex } from "../common/bytes.ts";
import { assemble } from "../files/index.ts";
import { decodeModule, DEFAULT_LIMITS, examineModule, ModuleError, readBody, WASM_2 } from "./index.ts";

const HEADER = "0061736d01000000";
const dialect = (features) => ({ owner: "Testnet", features: { ...WASM_2, ...features }, limits: DEFAULT_LIMITS });
const problemsOf = async (fields, features) =>
  examineModule(await assemble(`(module ${fields})`), dialect(features)).problems;

const SAMPLE = await assemble(`(module (import "env" "f" (func (param i64))) (memory 1 2) (data (i32.const 4) "hi")
  (func (export "run") (result i32) (local i32 i32) (i32.add (i32.const -5) (memory.grow (i32.const 1)))))`);

test("a module's parts are read, with imports first", () => {
  const module = decodeModule(SAMPLE, dialect());
  expect(module.imports).toEqual([{ module: "env", name: "f", kind: "function", index: 0 }]);
  expect(module.exports.get("run").index).toBe(1);
  expect(module).toMatchObject({ memories: [{ minimum: 1, maximum: 2 }], growsMemory: true });
  const { body } = module.functions[1];
  expect(body).toMatchObject({ localCount: 2, maxStackHeight: 2, makesCalls: false });
  expect(readBody(module, body)[0]).toMatchObject({ operator: { name: "i32.const" }, index: -5 });
});

test("every truncation and change of one byte is taken or refused as V8 does", () => {
  const variants = [...SAMPLE.keys()].flatMap((at) => [
    SAMPLE.slice(0, at),
    ...[0, 1, 0x7f, 0x80].map((byte) => SAMPLE.with(at, byte)),
  ]);
  for (const bytes of variants) {
    expect(examineModule(bytes, dialect()).problems.length === 0, bytes.join()).toBe(WebAssembly.validate(bytes));
  }
});

test.each([
  ["", "not a Wasm module"],
  ["0061736d02000000", "version is 2"],
  ["0061736d0d000100", "component model"],
  [`${HEADER}010100010100`, "type section is repeated"],
  [`${HEADER}01020000`, "bytes to spare"],
  [`${HEADER}01040160000003020100`, "no code section"],
])("%s is refused: %s", (hex, cause) => {
  expect(() => decodeModule(fromHex(hex), dialect())).toThrow(ModuleError);
  expect(() => decodeModule(fromHex(hex), dialect())).toThrow(cause);
});

test.each([
  ["floats", "(func (drop (f32.const 0)))"],
  ["signExtension", "(func (drop (i32.extend8_s (i32.const 0))))"],
  ["saturatingTruncation", "(func (drop (i32.trunc_sat_f32_s (f32.const 0))))"],
  ["multiValue", "(func (result i32 i32) unreachable)"],
  ["bulkMemory", "(memory 1) (func unreachable memory.fill)"],
  ["referenceTypes", "(func (drop (ref.null func)))"],
  ["sharedMutableGlobals", `(global (export "g") (mut i32) (i32.const 0))`],
  ["startFunction", "(func) (start 0)"],
])("a dialect without %s refuses it in its owner's name", async (feature, fields) => {
  expect(await problemsOf(fields)).toEqual([]);
  const [problem] = await problemsOf(fields, { [feature]: false });
  expect(problem).toMatchObject({ kind: "feature", feature, message: expect.stringContaining("Testnet") });
});

test.each([
  ["(func (drop (v128.const i64x2 0 0)))", /SIMD/],
  ["(func (return_call 0))", /tail call/],
  ["(memory 1 1 shared)", /thread/],
  ["(memory i64 1)", /64/],
  ["(tag)", /exception/],
])("the later proposal in %s is refused by name", async (fields, name) => {
  expect((await problemsOf(fields))[0].message).toMatch(name);
});

test("each invalid function is a problem of its own", async () => {
  const problems = await problemsOf("(func (result i32)) (func) (func (drop (i32.eqz (i64.const 0))))");
  expect(problems).toMatchObject([
    { kind: "invalid", functionIndex: 0 },
    { kind: "invalid", functionIndex: 2 },
  ]);
});
