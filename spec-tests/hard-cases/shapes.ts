// Hostile modules of any size. Each exports `run`, from one i32 to one i32.
import { constant, moduleOf, NO_TYPE, op, section, sized, text, TYPE_CODES, unsigned, vector } from "../encoder.ts";
import type { Code } from "../encoder.ts";

export function times(count: number, item: Code | ((index: number) => Code)): Code[] {
  return Array.from({ length: count }, (_, index) => (typeof item === "function" ? item(index) : item));
}

export function typeOf(parameters: number, results: number): Code {
  return [0x60, vector(times(parameters, TYPE_CODES.i32)), vector(times(results, TYPE_CODES.i32))];
}

function bodyOf(code: Code, locals = 0): Code {
  return sized([vector(locals > 0 ? [[unsigned(locals), TYPE_CODES.i32]] : []), code, op("end")]);
}

/** `after` are further sections. */
export function oneFunction(code: Code, locals = 0, ...after: Code[]): Uint8Array {
  return moduleOf(
    section(1, vector([typeOf(1, 1)])),
    section(3, vector([0])),
    section(7, vector([[text("run"), 0, 0]])),
    section(10, vector([bodyOf(code, locals)])),
    after,
  );
}

/** Every third level is a loop. An argument other than 0 leaves all levels at once; each `end` that is passed counts. */
export function nestedBlocks(depth: number): Uint8Array {
  const open = times(depth, (level) => [level % 3 === 2 ? op("loop") : op("block"), NO_TYPE]);
  const close = times(depth, [op("end"), op("local.get", 1), constant("i32", 1), op("i32.add"), op("local.set", 1)]);
  return oneFunction([open, op("local.get", 0), op("br_if", depth - 1), close, op("local.get", 1)], 1);
}

/** Each level is the target of a branch, so none can be left out. */
export function targetedBlocks(depth: number): Uint8Array {
  return oneFunction([
    times(depth, [op("block"), NO_TYPE]),
    times(depth, [op("br", 0), op("end")]),
    constant("i32", 1),
  ]);
}

/** Adds 3 each time. */
export function additionChain(count: number): Uint8Array {
  return oneFunction([op("local.get", 0), times(count, [constant("i32", 3), op("i32.add")])]);
}

/** Adds the argument to itself each time. */
export function waitingOperands(count: number): Uint8Array {
  return oneFunction([times(count + 1, [op("local.get", 0)]), times(count, op("i32.add"))]);
}

/** Target 7 is the loop, which comes round with index 9. Target n gives n, and the default gives `count`. */
export function branchTable(count: number): Uint8Array {
  const targets = times(count, (index) => unsigned(index === 7 ? count + 1 : index));
  const dispatch = [
    op("local.get", 0),
    constant("i32", 9),
    op("local.set", 0),
    op("br_table"),
    vector(targets),
    unsigned(count),
  ];
  const arms = times(count + 1, (index) => [op("end"), constant("i32", index), op("return")]);
  return oneFunction([
    op("loop"),
    NO_TYPE,
    times(count + 1, [op("block"), NO_TYPE]),
    dispatch,
    arms,
    op("end"),
    constant("i32", 0),
  ]);
}

/** Empty functions of 64 parameters. `run(n)` calls the first n of them through a table, and gives 4. */
export function sharedType(count: number): Uint8Array {
  const lower = [op("local.get", 0), constant("i32", 1), op("i32.sub"), op("local.tee", 0)];
  const call = [times(64, constant("i32", 0)), lower, op("call_indirect", 1, 0)];
  const run = bodyOf([op("loop"), NO_TYPE, call, op("local.get", 0), op("br_if", 0), op("end"), constant("i32", 4)]);
  return moduleOf(
    section(1, vector([typeOf(1, 1), typeOf(64, 0)])),
    section(3, vector([0, ...times(count, 1)])),
    section(4, vector([[TYPE_CODES.funcref, 0, unsigned(count)]])),
    section(7, vector([[text("run"), 0, 0]])),
    section(9, vector([[0, constant("i32", 0), op("end"), vector(times(count, (index) => unsigned(index + 1)))]])),
    section(10, vector([run, ...times(count, bodyOf([]))])),
  );
}

/** Divides 6 by the argument. Another section follows the name. */
export function longName(bytes: number): Uint8Array {
  const names = section(0, text("name"), 1, sized([vector([[0, text("n".repeat(bytes))]])]));
  return oneFunction(
    [constant("i32", 6), op("local.get", 0), op("i32.div_s")],
    0,
    names,
    section(0, text("after"), 1, 2, 3),
  );
}

/** Hands the argument from each local to the next, and gives it back. */
export function manyLocals(count: number): Uint8Array {
  const moves = times(count, (index) => [op("local.get", index), op("local.set", index + 1)]);
  return oneFunction([moves, op("local.get", count)], count);
}
