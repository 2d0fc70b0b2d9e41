// Prints what comes of the deepest calls. A test runs it with a small JavaScript stack.
import { assemble } from "../../../files/assemble.ts";
import { le, newChain } from "./driver.ts";

/** Goes 1,024 frames down and there calls itself, until the count in its parameter is 0. */
const NESTING = `(module
  (import "concordium" "get_parameter_section" (func $parameter (param i32 i32 i32 i32) (result i32)))
  (import "concordium" "invoke" (func $invoke (param i32 i32 i32) (result i64)))
  (memory 1)
  (data (i32.const 16) "\\04\\00....\\02\\00go")
  (func $down (param $left i32) (result i32)
    (if (local.get $left) (then (return (call $down (i32.sub (local.get $left) (i32.const 1))))))
    (if (i32.eqz (i32.load (i32.const 18))) (then (return (i32.const 0))))
    (i32.store (i32.const 18) (i32.sub (i32.load (i32.const 18)) (i32.const 1)))
    (return (i32.sub (i32.const 0) (i64.ne (call $invoke (i32.const 1) (i32.const 0) (i32.const 34)) (i64.const 0x10000000000)))))
  (func (export "init_c") (param i64) (result i32) (return (i32.const 0)))
  (func (export "c.go") (param i64) (result i32)
    (drop (call $parameter (i32.const 0) (i32.const 18) (i32.const 4) (i32.const 0)))
    (return (call $down (i32.const 1023)))))`;

/** Sends to itself until the count in its parameter is 0. */
const SENDING = `(module
  (import "concordium" "get_parameter_section" (func $parameter (param i32 i32 i32) (result i32)))
  (import "concordium" "accept" (func $accept (result i32)))
  (import "concordium" "send" (func $send (param i64 i64 i32 i32 i64 i32 i32) (result i32)))
  (memory 1)
  (data (i32.const 4) "c.go")
  (func (export "init_c") (param i64) (result i32) (return (i32.const 0)))
  (func (export "c.go") (param i64) (result i32)
    (drop (call $parameter (i32.const 0) (i32.const 4) (i32.const 0)))
    (if (i32.eqz (i32.load (i32.const 0))) (then (return (call $accept))))
    (i32.store (i32.const 0) (i32.sub (i32.load (i32.const 0)) (i32.const 1)))
    (return (call $send (i64.const 0) (i64.const 0) (i32.const 4) (i32.const 4) (i64.const 0) (i32.const 0) (i32.const 4)))))`;

async function play(source, version, calls, options) {
  const chain = newChain(options);
  chain.deploy(await assemble(source), { version, as: "code" });
  chain.init("code", { as: "c" });
  const { outcome, result } = chain.call("c", "go", { argsBytes: le(calls - 1, 4) });
  return [outcome, result.details.trace.filter(({ kind }) => kind === "Updated").length];
}

const results = {
  translated: await play(NESTING, 1, 384, { engine: "jit" }),
  interpreted: await play(NESTING, 1, 384, { engine: "interpreter" }),
  tooDeep: await play(NESTING, 1, 385, {}),
  beforeTheLimit: await play(NESTING, 1, 385, { protocol: 6 }),
  sends: await play(SENDING, 0, 7000, {}),
};
console.log(JSON.stringify(results));
