import type { FunctionType, Module } from "../../decode/index.ts";
import { definedBody, meterRegions, type RegionSchedule } from "../../meter/index.ts";

/** Upper bounds on a call stack. An import counts as a frame. Both are infinite where a module can recurse. */
export interface StackBounds {
  readonly frames: number;
  readonly slots: number;
  /** The slots of the largest single frame. */
  readonly frameSlots: number;
}

/** A function, or all the functions of one type that are in a table. */
class Vertex {
  readonly callees = new Set<Vertex>();
  unvisitedCallers = 0;
  ownFrames = 0;
  ownSlots = 0;
  framesBelow = 0;
  slotsBelow = 0;
}

export function stackBounds(module: Module, schedule: RegionSchedule): StackBounds {
  const vertices = callGraph(module, schedule);
  for (const { callees } of vertices) for (const callee of callees) callee.unvisitedCallers++;
  const frameSlots = vertices.reduce((most, { ownSlots }) => Math.max(most, ownSlots), 0);
  const ordered = vertices.filter(({ unvisitedCallers }) => unvisitedCallers === 0);
  const deepest = { frames: 0, slots: 0 };
  for (const vertex of ordered) {
    const [frames, slots] = [vertex.framesBelow + vertex.ownFrames, vertex.slotsBelow + vertex.ownSlots];
    deepest.frames = Math.max(deepest.frames, frames);
    deepest.slots = Math.max(deepest.slots, slots);
    for (const callee of vertex.callees) {
      callee.framesBelow = Math.max(callee.framesBelow, frames);
      callee.slotsBelow = Math.max(callee.slotsBelow, slots);
      if (--callee.unvisitedCallers === 0) ordered.push(callee);
    }
  }
  const recurses = ordered.length < vertices.length;
  return recurses ? { frames: Infinity, slots: Infinity, frameSlots } : { ...deepest, frameSlots };
}

/** What wasmi has taken, counted from a call's first argument, when an import of this type runs. */
export function importSlots({ parameters, results }: FunctionType): number {
  return parameters.length + Math.max(parameters.length, results.length);
}

export function variableSlots(module: Module, functionIndex: number): number {
  return module.functions[functionIndex].type.parameters.length + definedBody(module, functionIndex).localCount;
}

function callGraph(module: Module, schedule: RegionSchedule): Vertex[] {
  const functions = module.functions.map(() => new Vertex());
  const inTables = new Map(module.types.map((type) => [type, new Vertex()]));
  for (const { operator, index } of module.elements.flatMap(({ items }) => items)) {
    if (operator.name === "ref.func") inTables.get(module.functions[index].type)?.callees.add(functions[index]);
  }
  module.functions.forEach(({ type, body }, functionIndex) => {
    const vertex = functions[functionIndex];
    const metered = body && meterRegions(module, functionIndex, schedule);
    vertex.ownFrames = 1;
    vertex.ownSlots = metered ? variableSlots(module, functionIndex) + metered.maxHeight : importSlots(type);
    for (const { operator, index } of metered?.callHeights.keys() ?? []) {
      vertex.callees.add(operator.name === "call" ? functions[index] : (inTables.get(module.types[index]) as Vertex));
    }
  });
  return [...functions, ...inTables.values()];
}
