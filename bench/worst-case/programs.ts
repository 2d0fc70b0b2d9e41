// Concordium contracts that are written to take as long as they can for each unit of gas.
import { OPERATORS, type Operator } from "../../src/decode/index.ts";
import { HOST_PROGRAMS } from "./host-programs.ts";
import { endless, type SlowProgram } from "./contract.ts";
import { UNPAID_PROGRAMS } from "./unpaid-programs.ts";

const UNROLLED = 40;
const many = (count: number, text: string | ((index: number) => string)): string =>
  Array.from({ length: count }, (_, index) => (typeof text === "string" ? text : text(index))).join("\n");
const wideLocals = (count: number): string => many(count, "(local i64)");

/** Its result goes to a global, so that no compiler can leave it out. */
function operatorLoop({ name, signature, accessBytes }: Operator, unrolled: number): SlowProgram {
  const { parameters = [], results = [] } = signature ?? {};
  const operands = parameters.map(
    (type, index) => `(local.get $${accessBytes && index === 0 ? "address" : `${type}_${index}`})`,
  );
  const applied = `(${name} ${operands.join(" ")})`;
  const [result] = results;
  const chained =
    result && parameters[0] === result && !accessBytes
      ? `(local.set $${result}_0 (${result}.xor ${applied} (local.get $${result}_seed)))`
      : undefined;
  return { name, body: endless(many(unrolled, chained ?? (result ? `(global.set $${result} ${applied})` : applied))) };
}

/** So much code that V8 has not optimised it by the time that it is measured. */
function hugeFunction(operator: Operator): SlowProgram {
  return { ...operatorLoop(operator, 30_000), name: `a huge function of ${operator.name}` };
}

function isSimple({ name, signature, features }: Operator): boolean {
  return (
    signature !== undefined && features.every((feature) => feature === "signExtension") && !/const|memory/.test(name)
  );
}

/** Goes down 1,020 frames, with `locals` wide locals alive in each, and runs `bottom` there. */
function deep(name: string, locals: number, bottom: string, helpers = ""): SlowProgram {
  const functions = `${helpers} (func $down (param $left i32) ${wideLocals(locals)}
    (if (local.get $left) (then (call $down (i32.sub (local.get $left) (i32.const 1)))) (else ${bottom}))
    (if (global.get $i32) (then ${many(locals, (index) => `(global.set $i64 (local.get ${index + 1}))`)})))`;
  return { name, functions, body: endless("(call $down (i32.const 1020))") };
}

const EMPTY = "(func $empty)";
const RELAY = `${EMPTY} (func $relay (call $empty))`;
/** Most of its locals are mentioned, but only on a path that is never taken. */
const ROOMY = `(func $roomy ${wideLocals(1000)}
  (if (global.get $i32) (then (call $roomy) ${many(1000, (index) => `(global.set $i64 (local.get ${index}))`)})))`;
const WIDE_CALL = `(call $wide ${many(500, "(local.get $i64_0)")})`;

/** Each pass goes through every part of a huge function, and does next to nothing in it. */
const SKIPPING = many(
  100,
  `(if (global.get $i32) (then ${many(150, (index) => `(local.set ${10 + index} (i64.mul (local.get ${11 + index}) (local.get ${12 + index})))`)}))`,
);

const SHAPES: readonly SlowProgram[] = [
  { name: "br", body: endless("") },
  { name: "br_if", body: endless(many(UNROLLED, "(block (br_if 0 (local.get $i32_0)))")) },
  { name: "if", body: endless(many(UNROLLED, "(if (local.get $i32_0) (then nop) (else nop))")) },
  {
    name: "select",
    body: endless(
      many(UNROLLED, "(local.set $i64_0 (select (local.get $i64_1) (local.get $i64_0) (local.get $i32_0)))"),
    ),
  },
  { name: "memory.size", body: endless(many(UNROLLED, "(global.set $i32 (memory.size))")) },
  { name: "memory.grow by nothing", body: endless(many(UNROLLED, "(drop (memory.grow (i32.const 0)))")) },
  { name: "memory.grow by single pages", body: many(500, "(drop (memory.grow (i32.const 1)))") },
  {
    name: "memory.grow, and a write to each kilobyte",
    body: `(drop (memory.grow (i32.const 510))) (loop
      (i32.store8 (local.get $address) (i32.const 1))
      (br_if 0 (i32.lt_u (local.tee $address (i32.add (local.get $address) (i32.const 1024))) (i32.const 33000000))))`,
  },
  {
    name: "br_table through 4,000 blocks",
    body: endless(`${many(4000, "block")} (br_table ${many(4000, String)} (i32.rem_u (local.get $i32_0) (i32.const 4000)))
      ${many(4000, "end (local.set $i32_0 (i32.add (local.get $i32_0) (i32.const 7919))) (br $again)")}`),
  },
  { name: "call", functions: EMPTY, body: endless(many(UNROLLED, "(call $empty)")) },
  {
    name: "call_indirect",
    functions: `${EMPTY} (table funcref (elem $empty))`,
    body: endless(many(UNROLLED, "(call_indirect (i32.const 0))")),
  },
  { name: "call with 1,000 locals", functions: ROOMY, body: endless("(call $roomy)") },
  { name: "call with 500 parameters", functions: `(func $wide ${many(500, "(param i64)")})`, body: endless(WIDE_CALL) },
  deep("deep recursion", 0, "nop"),
  deep("deep recursion with 1,000 locals", 1000, "nop"),
  deep("calls at the bottom of a deep stack", 100, endless("(call $relay)"), RELAY),
  deep("calls with 1,000 locals at the bottom of a deep stack", 100, endless("(call $roomy)"), ROOMY),
  ...OPERATORS.filter(({ name }) => /^i64\.(mul|add|rotl|lt_u|clz|div_s|load|store)$/.test(name)).map(hugeFunction),
  { name: "a huge function that is mostly skipped", locals: wideLocals(200), body: endless(SKIPPING) },
];

export const OPERATOR_PROGRAMS = OPERATORS.filter(isSimple).map((operator) => operatorLoop(operator, UNROLLED));
export const SLOW_PROGRAMS: readonly SlowProgram[] = [...SHAPES, ...UNPAID_PROGRAMS, ...HOST_PROGRAMS];
