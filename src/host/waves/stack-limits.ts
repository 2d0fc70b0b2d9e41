// wasmi has two limits that the engines do not count: the value slots that all frames share, and the frame that a call
// of an import takes. A module that could meet one gets a global that counts it, and checks that cost no fuel.
import { instruction, type Instruction, type Module, type ModuleGlobal } from "../../decode/index.ts";
import { meterRegions, type MeteredModule, type RegionBody, type RegionSchedule } from "../../meter/index.ts";
import { importSlots, stackBounds, variableSlots } from "./call-graph.ts";

/** That of the export among them. */
export const MOST_FRAMES = 1025;
const MOST_SLOTS = 131_072;
const TRAP_MESSAGES = ["call stack exhausted"];
/** The added code needs this many operands. */
const ADDED_HEIGHT = 2;

/** The indexes of the added globals. Each holds what the callers of the running function have taken. */
interface Counters {
  readonly slots: number | undefined;
  readonly frames: number | undefined;
}

export function meterWithStackLimits(source: Module, schedule: RegionSchedule): MeteredModule {
  const { frames, slots, frameSlots } = stackBounds(source, schedule);
  const globals = [...source.globals];
  const addCounter = (): number => globals.push(zeroedGlobal()) - 1;
  const counters: Counters = {
    slots: Math.min(slots, MOST_FRAMES * frameSlots) > MOST_SLOTS ? addCounter() : undefined,
    frames: frames > MOST_FRAMES && source.functions.some(({ body }) => !body) ? addCounter() : undefined,
  };
  const isRewritten = globals.length > source.globals.length;
  return {
    module: isRewritten ? { ...source, globals, functions: withTallerStacks(source) } : source,
    tariff: schedule,
    trapMessages: TRAP_MESSAGES,
    body(index) {
      const body = meterRegions(source, index, schedule);
      return isRewritten ? { locals: body.locals, instructions: withChecks(source, index, body, counters) } : body;
    },
  };
}

function withChecks(module: Module, functionIndex: number, body: RegionBody, counters: Counters): Instruction[] {
  const variables = variableSlots(module, functionIndex);
  const entry = trapAbove(counters.slots, MOST_SLOTS - variables - body.maxHeight, body.instructions[0].position);
  const rest = body.instructions.flatMap((each) => {
    const height = body.callHeights.get(each);
    return height === undefined ? each : checkedCall(module, each, variables + height, counters);
  });
  return entry.concat(rest);
}

/** `held` is the slots that the caller keeps during the call. */
function checkedCall(module: Module, call: Instruction, held: number, { slots, frames }: Counters): Instruction[] {
  const { position } = call;
  const callee = call.operator.name === "call" ? module.functions[call.index] : undefined;
  const frameCheck = callee?.body ? [] : trapAbove(frames, MOST_FRAMES - 2, position);
  if (callee && !callee.body) {
    return [...frameCheck, ...trapAbove(slots, MOST_SLOTS - held - importSlots(callee.type), position), call];
  }
  const count = (sign: number): Instruction[] => [...add(slots, sign * held, position), ...add(frames, sign, position)];
  return [...frameCheck, ...count(1), call, ...count(-1)];
}

function trapAbove(counter: number | undefined, most: number, position: number): Instruction[] {
  if (counter === undefined) return [];
  const test = (["i32.gt_s", "if", "trap", "end"] as const).map((name) => instruction(name, position));
  return [...operands(counter, most, position), ...test];
}

function add(counter: number | undefined, amount: number, position: number): Instruction[] {
  if (counter === undefined || amount === 0) return [];
  const store = instruction("global.set", position, { index: counter });
  return [...operands(counter, amount, position), instruction("i32.add", position), store];
}

function operands(counter: number, constant: number, position: number): Instruction[] {
  return [
    instruction("global.get", position, { index: counter }),
    instruction("i32.const", position, { index: constant }),
  ];
}

function zeroedGlobal(): ModuleGlobal {
  return { type: "i32", mutable: true, initial: instruction("i32.const", 0) };
}

function withTallerStacks({ functions }: Module): Module["functions"] {
  return functions.map(({ type, body }) => ({
    type,
    body: body && { ...body, maxStackHeight: body.maxStackHeight + ADDED_HEIGHT },
  }));
}
