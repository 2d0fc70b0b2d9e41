// Both engines take their charges from the meter, so their agreement says nothing about it. This is a second reading.
import { readBody, type FunctionType, type Instruction, type Module } from "../src/decode/index.ts";
import type { Program } from "../src/machine/index.ts";
import { definedBody, type Rate, type Schedule } from "../src/meter/index.ts";

const BRANCHING = new Set("loop if else end br br_if br_table return unreachable".split(" "));
const CALLING = new Set(["call", "call_indirect"]);

/** The first place where a metered body is not the original with the charges that the schedule asks for. */
export function chargeDifference({ module, metered }: Program, schedule: Schedule): string | undefined {
  for (const [index, { body }] of module.functions.entries()) {
    if (!body) continue;
    const expected = expectedListing(module, index, schedule);
    const found = metered.body(index).instructions.map(({ operator: { name }, index: amount, second }) => {
      return name === "charge" ? `charge ${amount}` : name === "br_if" ? `br_if ${second}` : name;
    });
    const at = [...expected, undefined].findIndex((line, place) => line !== found[place]);
    if (at >= 0) return `charges: [${found[at]}], not [${expected[at]}], at instruction ${at} of function ${index}`;
  }
  return undefined;
}

function expectedListing(module: Module, functionIndex: number, schedule: Schedule): string[] {
  const { entry, takenBranch, prices, operandRates, cutsAtCalls } = schedule;
  const body = definedBody(module, functionIndex);
  const { results } = module.functions[functionIndex].type;
  const blocks: Block[] = [{ isLoop: false, type: { parameters: [], results } }];
  const segments = [{ cost: entry.base + rated(body.localCount, entry.rate), lines: [] as string[] }];
  for (const instruction of readBody(module, body)) {
    const { name } = instruction.operator;
    const segment = segments[segments.length - 1];
    const passed = valuesPassed(instruction, blocks, module);
    segment.cost += (operandRates[name] ?? []).reduce((sum, rate) => sum + rated(passed, rate), prices[name]);
    segment.lines.push(name === "br_if" ? `br_if ${takenBranch.base + rated(passed, takenBranch.rate)}` : name);
    if (name === "block" || name === "loop" || name === "if")
      blocks.push({ isLoop: name === "loop", type: instruction.type });
    if (name === "end") blocks.pop();
    if (BRANCHING.has(name) || (cutsAtCalls && CALLING.has(name))) segments.push({ cost: 0, lines: [] });
  }
  return segments.flatMap(({ cost, lines }) => (cost > 0 ? [`charge ${cost}`, ...lines] : lines));
}

interface Block {
  readonly isLoop: boolean;
  readonly type: FunctionType;
}

function valuesPassed({ operator: { name }, index, type }: Instruction, blocks: Block[], module: Module): number {
  if (CALLING.has(name)) {
    const { parameters, results } = name === "call" ? module.functions[index].type : module.types[index];
    return parameters.length + results.length;
  }
  if (name === "end" || name === "return") return blocks[name === "end" ? blocks.length - 1 : 0].type.results.length;
  if (!name.startsWith("br")) return type.parameters.length;
  const target = blocks[blocks.length - 1 - index];
  return (target.isLoop ? target.type.parameters : target.type.results).length;
}

function rated(count: number, rate: Rate | undefined): number {
  return rate ? Math.trunc((count * rate.gas + (rate.roundUp ? rate.per - 1 : 0)) / rate.per) : 0;
}
