import { expect, test } from "vitest";
import { assemble } from "./assemble.ts";

test.each([
  ["(get_local 0) (tee_local 0) (set_local 0)", "(local.get 0) (local.tee 0) (local.set 0)"],
  ["get_global 0 set_global 0", "global.get 0 global.set 0"],
  ["( grow_memory (current_memory)) drop", "(memory.grow (memory.size)) drop"],
  ["i64.extend_u/i32 i32.wrap/i64 f32.convert_s/i32", "i64.extend_i32_u i32.wrap_i64 f32.convert_i32_s"],
  [
    "f64.promote/f32 i32.trunc_u:sat/f64 f32.reinterpret/i32",
    "f64.promote_f32 i32.trunc_sat_f64_u f32.reinterpret_i32",
  ],
])("%s assembles as it did in 2018", async (old, now) => {
  const text = (body, type) =>
    `(module (memory 1) (table 1 ${type}) (global (mut i32) (i32.const 0)) (func (param i32) ${body}))`;
  expect(await assemble(text(old, "anyfunc"))).toEqual(await assemble(text(now, "funcref")));
});

test("an old name in a string or an identifier stays", async () => {
  const bytes = await assemble(
    '(module (func $get_local (export "get_local") (param i32) (call $get_local (get_local 0))))',
  );
  expect(WebAssembly.Module.exports(new WebAssembly.Module(bytes))).toMatchObject([{ name: "get_local" }]);
});
