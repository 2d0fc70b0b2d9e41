import {
  instruction,
  LocalTypes,
  OPERATORS,
  type Instruction,
  type LocalRun,
  type Module,
} from "../../decode/index.ts";
import { definedBody, type MeteredBody, type MeteredModule } from "../metered.ts";
import type { Tariff } from "../schedule.ts";
import { withoutIdleBlocks } from "./blocks.ts";
import { withoutDeadValues } from "./dead-values.ts";
import { isMove, withShortMoves } from "./moves.ts";

/** A function is left as it is unless some stretch of it has this many more free instructions than the others carry. */
const MOST_EXCESS = 16;
const FREE_PER_PRICED = 3;
/** Clearing this many locals takes no longer than the call itself. */
const FEW_LOCALS = 64;

const excessByTariff = new WeakMap<Tariff, Int8Array>();

/**
 * A metered function without the work that nobody pays for. It has the same charges in the same order, and the same
 * results, effects and traps. Both engines run this, so only an outside reference can check it.
 */
export function foldedBody(metered: MeteredModule, functionIndex: number): MeteredBody {
  const { module, tariff } = metered;
  let body = metered.body(functionIndex);
  if (hasFreeStretch(body.instructions, tariff)) {
    // Without dead values, runs of moves are longer. Shortening those leaves new dead values.
    const live = withoutDeadValues(withoutIdleBlocks(body.instructions), module, functionIndex);
    body = { ...body, instructions: withoutDeadValues(withShortMoves(live), module, functionIndex) };
  }
  return definedBody(module, functionIndex).localCount > FEW_LOCALS
    ? withoutUnusedLocals(body, module, functionIndex)
    : body;
}

function hasFreeStretch(instructions: readonly Instruction[], tariff: Tariff): boolean {
  const changes = excessOf(tariff);
  let excess = 0;
  for (let at = 0; at < instructions.length; at++) {
    excess = Math.max(0, excess + changes[instructions[at].operator.code]);
    if (excess > MOST_EXCESS) return true;
  }
  return false;
}

/** By opcode, what an instruction adds to the excess of free ones. Those that the meter adds count for nothing. */
function excessOf(tariff: Tariff): Int8Array {
  let changes = excessByTariff.get(tariff);
  if (changes) return changes;
  excessByTariff.set(tariff, (changes = new Int8Array(0x200)));
  for (const operator of OPERATORS) {
    if (["block", "loop", "else", "end"].includes(operator.name)) continue;
    const isFree = tariff.prices ? tariff.prices[operator.name] === 0 : isMove(operator);
    changes[operator.code] = isFree ? 1 : -FREE_PER_PRICED;
  }
  return changes;
}

/** Locals that nothing mentions need not be cleared. The depth of a frame still counts them. */
function withoutUnusedLocals(body: MeteredBody, module: Module, functionIndex: number): MeteredBody {
  const { parameters } = module.functions[functionIndex].type;
  const types = new LocalTypes(parameters, body.locals);
  const isDeclared = ({ operator: { code }, index }: Instruction): boolean =>
    code >= 0x20 && code <= 0x22 && index >= parameters.length;
  const used = new Set<number>();
  for (const each of body.instructions) if (isDeclared(each)) used.add(each.index);
  if (types.count - parameters.length - used.size <= FEW_LOCALS) return body;
  const places = new Map([...used].map((local, place) => [local, parameters.length + place]));
  return {
    locals: [...used].map((local): LocalRun => ({ count: 1, type: types.at(local) })),
    instructions: body.instructions.map((each) =>
      isDeclared(each) ? instruction(each.operator.name, each.position, { index: places.get(each.index) }) : each,
    ),
  };
}
