import { readBody, type Module } from "../../../decode/index.ts";
import { definedBody } from "../../../meter/index.ts";
import { leftoversOf } from "./leftovers.ts";
import { Walk } from "./walk.ts";

/** A rewrite grows with a function's bytes times its operands. Compilers' functions are far below this. */
const MOST_REWRITTEN = 2 ** 22;

/** What the host must know of a function before it runs. */
export interface Survey {
  /** The functions that it calls. `functions.length` stands for the table. */
  readonly callees: ReadonlySet<number>;
  /** The most blocks inside one another. */
  readonly nesting: number;
  readonly hasDeadCode: boolean;
  /** The first branch whose leftover operands change what the function does. */
  readonly departsAt: number | undefined;
  readonly isRewritten: boolean;
  /** False if an i32 is left where an i64 waits, whose upper half then depends on how the node made the i32. */
  readonly isExact: boolean;
}

export function survey(module: Module, functionIndex: number): Survey {
  const body = definedBody(module, functionIndex);
  const walk = new Walk(module, functionIndex);
  const canRewrite = (body.end - body.start) * body.maxStackHeight <= MOST_REWRITTEN;
  const callees = new Set<number>();
  let departsAt: number | undefined;
  let [nesting, mixesWidths, hasDeadCode] = [0, false, false];
  for (const instruction of readBody(module, body)) {
    const { name, signature } = instruction.operator;
    if (walk.isLive && !signature) {
      if (name === "call") callees.add(instruction.index);
      if (name === "call_indirect") callees.add(module.functions.length);
      for (const { waiting, readsEmptyStack, sourceOf } of leftoversOf(instruction, walk)) {
        if (waiting > 0 || readsEmptyStack) departsAt ??= instruction.position;
        for (let place = 0; canRewrite && place < waiting; place++) {
          mixesWidths ||= walk.operands[place] === "i64" && walk.operands[sourceOf(place)] === "i32";
        }
      }
    }
    hasDeadCode ||= !walk.isLive && name !== "end" && name !== "else";
    walk.pass(instruction);
    nesting = Math.max(nesting, walk.blocks.length - 1);
  }
  const departs = departsAt !== undefined;
  return {
    callees,
    nesting,
    hasDeadCode,
    departsAt,
    isRewritten: departs && canRewrite,
    isExact: !departs || (canRewrite && !mixesWidths),
  };
}

/** The functions that may run with `frames` frames on the stack: those at the end of so long a chain, or below a recursion. */
export function deepFunctions(module: Module, surveys: readonly (Survey | undefined)[], frames: number): Set<number> {
  const inTable = module.elements.flatMap(({ items }) => items.map(({ index }) => index));
  const graph = [...surveys.map((each) => [...(each?.callees ?? [])]), inTable];
  const callers = graph.map(() => 0);
  for (const callees of graph) for (const callee of callees) callers[callee]++;
  const deep = new Set(graph.keys());
  let level = [...deep].filter((index) => callers[index] === 0);
  for (let depth = 1; depth < frames && level.length > 0; depth++) {
    for (const index of level) deep.delete(index);
    level = level.flatMap((index) => graph[index].filter((callee) => --callers[callee] === 0));
  }
  return deep;
}
