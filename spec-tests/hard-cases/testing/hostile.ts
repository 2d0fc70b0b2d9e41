// Each case gives a module, and calls of its export `run` with what the Wasm specification says of them.
import { assemble } from "../../../src/tools/files/index.ts";
import {
  bodyOf,
  constant,
  FUNCREF,
  moduleOf,
  name,
  NO_TYPE,
  oneFunction,
  OP,
  section,
  sized,
  times,
  typeOf,
  unsigned,
  vector,
} from "./binary.ts";

const EXHAUSTED = "call stack exhausted";
const count = [OP.localGet, 1, constant(1), OP.i32Add, OP.localSet, 1];

/** Every third level is a loop. An argument other than 0 leaves all levels at once; each `end` that is passed counts. */
function nested(depth) {
  const open = times(depth, (level) => [level % 3 === 2 ? OP.loop : OP.block, NO_TYPE]);
  const code = [open, OP.localGet, 0, OP.brIf, unsigned(depth - 1), times(depth, [OP.end, count]), OP.localGet, 1];
  return {
    module: () => oneFunction(code, 1),
    calls: [
      [0, depth],
      [1, 1],
    ],
  };
}

/** Target 7 is the loop, which comes round with index 9. Target n gives n, and the default 4096. */
function branchTable() {
  const targets = times(4096, (index) => unsigned(index === 7 ? 4097 : index));
  const dispatch = [OP.localGet, 0, constant(9), OP.localSet, 0, OP.brTable, vector(targets), unsigned(4096)];
  const arms = times(4097, (index) => [OP.end, constant(index), OP.return]);
  return oneFunction([OP.loop, NO_TYPE, times(4097, [OP.block, NO_TYPE]), dispatch, arms, OP.end, constant(0)]);
}

/** `run(n)` calls the first n of them through a table, so that each is translated. */
function sharedType() {
  const lower = [OP.localGet, 0, constant(1), OP.i32Sub, OP.localTee, 0];
  const call = [times(64, constant(0)), lower, OP.callIndirect, 1, 0];
  const run = bodyOf([OP.loop, NO_TYPE, call, OP.localGet, 0, OP.brIf, 0, OP.end, constant(4)]);
  return moduleOf(
    section(1, vector([typeOf(1, 1), typeOf(64, 0)])),
    section(3, vector([0, ...times(10_000, 1)])),
    section(4, vector([[FUNCREF, 0, unsigned(10_000)]])),
    section(7, vector([[name("run"), 0, 0]])),
    section(9, vector([[0, constant(0), OP.end, vector(times(10_000, (index) => unsigned(index + 1)))]])),
    section(10, vector([run, ...times(10_000, bodyOf([]))])),
  );
}

function longName() {
  const names = section(0, name("name"), 1, sized([vector([[0, name("n".repeat(200_000))]])]));
  return oneFunction([constant(6), OP.localGet, 0, OP.i32DivS], 0, names, section(0, name("after"), 1, 2, 3));
}

/** `run(n)` has n + 1 frames. `frames` is how many the default limits allow. */
function recursion(locals, frames) {
  const text = `(module (func $f (export "run") (param i32) (result i32) ${"(local i32)".repeat(locals)}
    (if (result i32) (local.get 0)
      (then (i32.add (call $f (i32.sub (local.get 0) (i32.const 1))) (i32.const 1)))
      (else (i32.const 0)))))`;
  return {
    module: () => assemble(text),
    calls: [
      [frames - 1, frames - 1],
      [frames, EXHAUSTED],
    ],
  };
}

export const HOSTILE = {
  ...Object.fromEntries([255, 256, 257, 5000, 33_000].map((depth) => [`${depth} nested blocks`, nested(depth)])),
  "a chain of 50,000 additions": {
    module: () => oneFunction([OP.localGet, 0, times(50_000, [constant(3), OP.i32Add])]),
    calls: [[5, 150_005]],
  },
  "50,000 additions of operands that wait on the stack": {
    module: () => oneFunction([times(50_001, [OP.localGet, 0]), times(50_000, OP.i32Add)]),
    calls: [[2, 100_002]],
  },
  "a br_table of 4,096 targets": {
    module: branchTable,
    calls: [
      [0, 0],
      [7, 9],
      [4095, 4095],
      [4096, 4096],
      [-1, 4096],
    ],
  },
  "a function name of 200 kB": {
    module: longName,
    calls: [
      [2, 3],
      [0, "integer divide by zero"],
    ],
  },
  "10,000 functions that share a type of 64 parameters": { module: sharedType, calls: [[10_000, 4]] },
  "recursion with no locals": recursion(0, 10_000),
  // A frame counts once for each 512 slots, or part of them.
  "recursion with 1,000 locals": recursion(1000, 5000),
  "recursion with 1,024 locals": recursion(1024, 3333),
};
