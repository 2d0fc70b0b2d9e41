// Each case gives a module, and calls of its export `run` with what the Wasm specification says of them.
import { assemble } from "../../../src/files/index.ts";
import * as shapes from "../shapes.ts";

const EXHAUSTED = "call stack exhausted";

function nested(depth) {
  return {
    module: () => shapes.nestedBlocks(depth),
    calls: [
      [0, depth],
      [1, 1],
    ],
  };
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
  "33,000 nested blocks that are all branched to": { module: () => shapes.targetedBlocks(33_000), calls: [[0, 1]] },
  "a value that passes through 4,000 locals": { module: () => shapes.manyLocals(4000), calls: [[17, 17]] },
  "a chain of 50,000 additions": {
    module: () => shapes.additionChain(50_000),
    calls: [[5, 150_005]],
  },
  "50,000 additions of operands that wait on the stack": {
    module: () => shapes.waitingOperands(50_000),
    calls: [[2, 100_002]],
  },
  "a br_table of 4,096 targets": {
    module: () => shapes.branchTable(4096),
    calls: [
      [0, 0],
      [7, 9],
      [4095, 4095],
      [4096, 4096],
      [-1, 4096],
    ],
  },
  "a function name of 200 kB": {
    module: () => shapes.longName(200_000),
    calls: [
      [2, 3],
      [0, "integer divide by zero"],
    ],
  },
  "10,000 functions that share a type of 64 parameters": {
    module: () => shapes.sharedType(10_000),
    calls: [[10_000, 4]],
  },
  "recursion with no locals": recursion(0, 10_000),
  // A frame counts once for each 512 slots, or part of them.
  "recursion with 1,000 locals": recursion(1000, 5000),
  "recursion with 1,024 locals": recursion(1024, 3333),
};
