// Programs that use next to no gas for their size, or that run in many instances.
import type { SlowProgram } from "./contract.ts";

const COUNT = "(local.tee $address (i32.add (local.get $address) (i32.const 1)))";
const turns = (count: number, body: string): string =>
  `(loop ${body} (br_if 0 (i32.lt_u ${COUNT} (i32.const ${count}))))`;
const DEPTH = "(i32.load16_u (i32.const 118))";

/** It calls each of its empty functions and then itself, with its depth as the parameter. */
function reEntry(functions: number, depth: number): SlowProgram {
  return {
    name: `re-entry ${depth} deep, with ${functions.toLocaleString("en")} functions`,
    imports: `(import "concordium" "invoke" (func $invoke (param i32 i32 i32) (result i64)))
      (import "concordium" "get_parameter_section" (func $parameter (param i32 i32 i32 i32) (result i32)))`,
    functions: `${"(func)".repeat(functions)} (data (i32.const 116) "\\02\\00\\00\\00\\03\\00run")`,
    body: `${Array.from({ length: functions }, (_, index) => `call ${2 + index}`).join(" ")}
      (drop (call $parameter (i32.const 0) (i32.const 118) (i32.const 2) (i32.const 0)))
      (if (i32.lt_u ${DEPTH} (i32.const ${depth})) (then (i32.store16 (i32.const 118) (i32.add ${DEPTH} (i32.const 1)))
        (drop (call $invoke (i32.const 1) (i32.const 100) (i32.const 33)))))`,
  };
}

export const UNPAID_PROGRAMS: readonly SlowProgram[] = [
  { name: "free locals", body: turns(5000, ("local.get 0 ".repeat(1000) + "drop ".repeat(1000)).repeat(20)) },
  { name: "free constants", body: turns(5000, "i32.const 0 drop ".repeat(170_000)) },
  {
    name: "a huge function that is skipped",
    body: `(if (i64.eqz (local.get 0)) (then (return (i32.const 0)))) local.get 0 ${"local.get 0 i64.mul ".repeat(170_000)} drop`,
  },
  reEntry(4000, 380),
  reEntry(60_000, 40),
].map((program) => ({ ...program, runsWhole: true }));
