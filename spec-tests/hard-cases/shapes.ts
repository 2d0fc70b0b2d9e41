// Hostile modules of any size. Each exports `run`, from one i32 to one i32.
import { bodyOf, constant, FUNCREF, moduleOf, name, NO_TYPE, oneFunction, OP } from "./binary.ts";
import { section, sized, times, typeOf, unsigned, vector } from "./binary.ts";

/** Every third level is a loop. An argument other than 0 leaves all levels at once; each `end` that is passed counts. */
export function nestedBlocks(depth: number): Uint8Array {
  const open = times(depth, (level) => [level % 3 === 2 ? OP.loop : OP.block, NO_TYPE]);
  const close = times(depth, [OP.end, OP.localGet, 1, constant(1), OP.i32Add, OP.localSet, 1]);
  return oneFunction([open, OP.localGet, 0, OP.brIf, unsigned(depth - 1), close, OP.localGet, 1], 1);
}

/** Each level is the target of a branch, so none can be left out. */
export function targetedBlocks(depth: number): Uint8Array {
  return oneFunction([times(depth, [OP.block, NO_TYPE]), times(depth, [OP.br, 0, OP.end]), constant(1)]);
}

/** Adds 3 each time. */
export function additionChain(count: number): Uint8Array {
  return oneFunction([OP.localGet, 0, times(count, [constant(3), OP.i32Add])]);
}

/** Adds the argument to itself each time. */
export function waitingOperands(count: number): Uint8Array {
  return oneFunction([times(count + 1, [OP.localGet, 0]), times(count, OP.i32Add)]);
}

/** Target 7 is the loop, which comes round with index 9. Target n gives n, and the default gives `count`. */
export function branchTable(count: number): Uint8Array {
  const targets = times(count, (index) => unsigned(index === 7 ? count + 1 : index));
  const dispatch = [OP.localGet, 0, constant(9), OP.localSet, 0, OP.brTable, vector(targets), unsigned(count)];
  const arms = times(count + 1, (index) => [OP.end, constant(index), OP.return]);
  return oneFunction([OP.loop, NO_TYPE, times(count + 1, [OP.block, NO_TYPE]), dispatch, arms, OP.end, constant(0)]);
}

/** Empty functions of 64 parameters. `run(n)` calls the first n of them through a table, and gives 4. */
export function sharedType(count: number): Uint8Array {
  const lower = [OP.localGet, 0, constant(1), OP.i32Sub, OP.localTee, 0];
  const call = [times(64, constant(0)), lower, OP.callIndirect, 1, 0];
  const run = bodyOf([OP.loop, NO_TYPE, call, OP.localGet, 0, OP.brIf, 0, OP.end, constant(4)]);
  return moduleOf(
    section(1, vector([typeOf(1, 1), typeOf(64, 0)])),
    section(3, vector([0, ...times(count, 1)])),
    section(4, vector([[FUNCREF, 0, unsigned(count)]])),
    section(7, vector([[name("run"), 0, 0]])),
    section(9, vector([[0, constant(0), OP.end, vector(times(count, (index) => unsigned(index + 1)))]])),
    section(10, vector([run, ...times(count, bodyOf([]))])),
  );
}

/** Divides 6 by the argument. Another section follows the name. */
export function longName(bytes: number): Uint8Array {
  const names = section(0, name("name"), 1, sized([vector([[0, name("n".repeat(bytes))]])]));
  return oneFunction([constant(6), OP.localGet, 0, OP.i32DivS], 0, names, section(0, name("after"), 1, 2, 3));
}

/** Hands the argument from each local to the next, and gives it back. */
export function manyLocals(count: number): Uint8Array {
  const moves = times(count, (index) => [OP.localGet, unsigned(index), OP.localSet, unsigned(index + 1)]);
  return oneFunction([moves, OP.localGet, unsigned(count)], count);
}
