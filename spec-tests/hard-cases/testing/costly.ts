// Valid Concordium contracts that would cost far more than their gas if all were translated, or bound to each instance.
// The figures for gas are those of Concordium's own engine.
import { assemble } from "../../../src/files/index.ts";

function contract(body, { imports = "", before = "" } = {}) {
  return assemble(`(module ${imports} (memory 1) ${before}
    (func (export "init_c") (param i64) (result i32) (return (i32.const 0)))
    (func (export "c.go") (param i64) (result i32) (local $n i32) ${body} (return (i32.const 0))))`);
}

const loop = (turns, body) =>
  `loop ${body} (br_if 0 (i32.ne (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const ${turns}))) end`;

const DEPTH = "(i32.load16_u (i32.const 18))";
/** The contract calls itself, with its depth as the parameter. */
const callItself = (times) => `(drop (call $parameter (i32.const 0) (i32.const 18) (i32.const 2) (i32.const 0)))
  (if (i32.lt_u ${DEPTH} (i32.const ${times})) (then (i32.store16 (i32.const 18) (i32.add ${DEPTH} (i32.const 1)))
    (drop (call $invoke (i32.const 1) (i32.const 0) (i32.const 32)))))`;

function reEntry(count) {
  const calls = Array.from({ length: count }, (_, index) => `call ${2 + index}`).join(" ");
  return reEntering(`${calls} ${callItself(380)}`, "(func)".repeat(count));
}

/** Each of 60 nested contracts holds 1,000 frames of 1,000 locals, which is 480 MB on the interpreter's stacks. */
function largeFrames() {
  const uses = Array.from({ length: 1000 }, (_, index) => `(i64.store (i32.const 99) (local.get ${1 + index}))`);
  return reEntering(
    "(call $descend (i32.const 1000))",
    `(func $descend (param i32) (local ${"i64 ".repeat(1000)})
      (if (i32.lt_s (local.get 0) (i32.const 0)) (then ${uses.join(" ").repeat(20)}))
      (if (local.get 0) (then (call $descend (i32.sub (local.get 0) (i32.const 1)))) (else ${callItself(60)})))`,
  );
}

function reEntering(body, functions) {
  return contract(body, {
    imports: `(import "concordium" "invoke" (func $invoke (param i32 i32 i32) (result i64)))
        (import "concordium" "get_parameter_section" (func $parameter (param i32 i32 i32 i32) (result i32)))`,
    before: `${functions} (data (i32.const 16) "\\02\\00\\00\\00\\02\\00go")`,
  });
}

export const COSTLY = {
  "free locals": {
    module: () => contract(loop(5000, ("local.get 0 ".repeat(1000) + "drop ".repeat(1000)).repeat(20))),
    gas: 40_100,
  },
  "free constants": { module: () => contract(loop(5000, "i32.const 0 drop ".repeat(170_000))), gas: 40_100 },
  "a huge function that is skipped": {
    module: () =>
      contract(
        `(if (i64.eqz (local.get 0)) (then (return (i32.const 0))))
        local.get 0 ${"local.get 0 i64.mul ".repeat(170_000)} drop`,
      ),
    gas: 107,
  },
  "re-entry with 4,000 functions": { module: () => reEntry(4000), gas: 9_393_791 },
  "re-entry with 60,000 functions": { module: () => reEntry(60_000), gas: 137_409_791 },
  "re-entry from deep in large frames": { module: largeFrames, gas: 4_863_309, translates: true },
};
