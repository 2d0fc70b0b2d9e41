// Expected values are worked out from the source of ontio/ontology at 966a525.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { hex, install, legacy, newChain, runOnce, wasm } from "../testing/contracts.ts";

const TYPES = {
  ONT_JsonMashalResult: "(param i32 i32 i32) (result i32)",
  ONT_CallContract: "(param i32 i32 i32 i32) (result i32)",
  ONT_JsonUnmashalInput: "(param i32 i32 i32)",
  ONT_Storage_Put: "(param i32 i32)",
  ONT_Storage_Get: "(param i32) (result i32)",
  ONT_GetCallerAddress: "(result i32)",
  ONT_Runtime_CheckWitness: "(param i32) (result i32)",
  ONT_Runtime_GetTime: "(result i32)",
  ONT_Runtime_Notify: "(param i32)",
  Atoi: "(param i32) (result i32)",
  Atoi64: "(param i32) (result i64)",
  Itoa: "(param i32) (result i32)",
  I64toa: "(param i64 i32) (result i32)",
  i64add: "(param i64 i64) (result i64)",
  i64Subtract: "(param i64 i64) (result i64)",
  strconcat: "(param i32 i32) (result i32)",
  SHA1: "(param i32) (result i32)",
  SHA256: "(param i32) (result i32)",
};
const IMPORTS = Object.entries(TYPES).map(([name, type]) => `(import "env" "${name}" (func $${name} ${type}))`);

/** The literals "int" and "callee" are at 16 and 32. */
const april = (body) =>
  wasm(`${IMPORTS.join("")} (memory 1) (data (i32.const 16) "int\\00") (data (i32.const 32) "callee\\00")
    (func (export "invoke") (param $method i32) (param $args i32) (result i32) ${body.replace(/#(\d+)/g, "(i32.const $1)")})`);
const ARGS = "(local.get $args)";

test.each([
  ["(call $ONT_JsonMashalResult #42 #16 #1)", "", '{"type":"int","value":"42","succeed":1}'],
  [`(call $Itoa (i32.add (call $Atoi ${ARGS}) #1))`, "41", "42"],
  [`(call $Itoa (call $Atoi ${ARGS}))`, "", "0"],
  [`(call $I64toa (call $i64add (call $Atoi64 ${ARGS}) (i64.const 1)) #10)`, "-5000000001", "-5000000000"],
  ["(call $I64toa (call $i64Subtract (i64.const 1) (i64.const 256)) #16)", "", "-ff"],
  [`(call $strconcat #16 ${ARGS})`, "eger", "integer"],
  ["(call $ONT_GetCallerAddress)", "", "AKmhVXph3Li8RvQif3em2K1Yn9wqwSExuu"],
  ["(call $Itoa (call $ONT_Runtime_CheckWitness (call $ONT_GetCallerAddress)))", "", "1"],
  [`(call $Itoa (call $ONT_Runtime_CheckWitness ${ARGS}))`, "ATbj6z1kfbLQdyVV3d3fWxpxZJ3PggwfJL", "0"],
  [`(call $ONT_Storage_Put #16 ${ARGS}) (call $ONT_Storage_Get ${ARGS})`, "int", "int"],
  [
    `(call $ONT_JsonUnmashalInput #64 #16 ${ARGS}) (call $I64toa (i64.load #72) #10)`,
    '{"Params":[{"type":"int","value":"1"},{"type":"int64","value":"7"}]}',
    "7",
  ],
])("%s of %j gives %j", (body, input, output) => {
  expect(runOnce(april(body), { argsHex: hex(input) }).returnHex).toBe(hex(output));
});

test.each(["SHA1", "SHA256"])("%s hashes a block", (name) => {
  const { returnHex } = runOnce(april(`(call $${name} ${ARGS})`), { argsHex: hex("abc") });
  expect(returnHex).toBe(createHash(name).update("abc").digest("hex"));
});

test("a contract tells the time, notifies, and calls with four parameters", () => {
  const chain = newChain({ time: 5500 });
  install(chain, "callee", legacy(ARGS));
  install(
    chain,
    "c",
    april(
      `(call $ONT_Runtime_Notify (call $Itoa (call $ONT_Runtime_GetTime))) (call $ONT_CallContract #32 #0 #16 ${ARGS})`,
    ),
  );
  expect(chain.call("c", "m", { argsHex: "ab" })).toMatchObject({ returnHex: "ab", events: [{ hex: hex("5") }] });
});

test("a module that imports a helper has storage keys without their NUL", () => {
  const chain = newChain();
  install(
    chain,
    "c",
    wasm(`(import "env" "Atoi" (func (param i32) (result i32))) (import "env" "PutStorage" (func (param i32 i32)))
    (memory 1) (data (i32.const 16) "k\\00") (func (export "f") (call 1 (i32.const 16) (i32.const 16)))`),
  );
  chain.call("c", "f");
  expect(chain.listState("c")).toEqual([{ key: Uint8Array.of(107), value: Uint8Array.of(107, 0) }]);
});

test("Atoi traps on what is no number", () => {
  expect(runOnce(april("(call $Atoi #16)")).message).toMatch(/"int" is not a whole number/);
});

test("an invoke with a result and no parameters is an export of the 2018 VM", () => {
  expect(runOnce(wasm('(func (export "invoke") (result i32) (i32.const 7))'), {}, "invoke").returnHex).toBe("07000000");
});

test.each([
  ["malloc", "(param i32 i32) (result i32)", /"malloc" as \(i32, i32\) -> \(i32\), but it takes 1/],
  ["malloc", "(param f32) (result i32)", /but its type is \(i32\) -> \(i32\)/],
  ["PutStorage", "(param i32 i32) (result i32)", /but its type is \(i32, i32\) -> \(\)/],
  ["ONT_Header_GetHash", "", /Tollway does not supply/],
])("an import of %s as %j is warned of", (name, type, warning) => {
  const { warnings } = newChain().deploy(wasm(`(import "env" "${name}" (func ${type})) (func (export "f"))`));
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});
