import { invalid, itemAt, type Decoding } from "./decoding.ts";
import { Instruction } from "./instruction.ts";
import { operatorNamed } from "./operators.ts";
import { refuseProposal } from "./proposals.ts";
import { readInstruction } from "./read-instruction.ts";
import type { Reader } from "./reader.ts";
import type { Constant, ValueType } from "./types.ts";

const END = 0x0b;
const FUNCTION_REFERENCE = operatorNamed("ref.func");

export function readConstant(reader: Reader, decoding: Decoding, expected: ValueType, isOffset = false): Constant {
  const constant = readInstruction(reader, decoding);
  const found = typeOf(constant, decoding, isOffset);
  if (reader.peek() !== END) refuseLongConstant(reader, decoding);
  reader.position++;
  if (found !== expected) invalid(constant.position, `expected a constant of type ${expected}, found ${found}`);
  return constant;
}

/** A function's index in an element segment, as the `ref.func` that it is short for. */
export function readFunctionIndex(reader: Reader, decoding: Decoding): Constant {
  const constant = new Instruction(FUNCTION_REFERENCE, reader.position);
  constant.index = reader.unsigned();
  typeOf(constant, decoding, false);
  return constant;
}

function typeOf({ operator, index, type, position }: Instruction, decoding: Decoding, isOffset: boolean): ValueType {
  if (operator.signature && operator.name.endsWith(".const")) return operator.signature.results[0];
  if (operator.name === "ref.null") return type.results[0];
  if (operator.name === "ref.func") {
    itemAt(decoding.module.functions, index, "function", position);
    decoding.declaredFunctions.add(index);
    return "funcref";
  }
  if (operator.name !== "global.get") invalid(position, `expected a constant, found ${operator.name}`);
  const global = itemAt(decoding.module.globals, index, "global", position);
  if (global.mutable) invalid(position, `global ${index} is mutable, so it is no constant`);
  if (global.initial && isOffset) decoding.need("ownGlobalsAsOffsets", position, "global.get");
  else if (global.initial)
    invalid(position, `a constant may read only an imported global, not global ${index}`, "import");
  return global.type;
}

function refuseLongConstant(reader: Reader, decoding: Decoding): never {
  const position = reader.position;
  for (;;) {
    const { name } = readInstruction(reader, decoding).operator;
    if (/^i\d\d\.(add|sub|mul)$/.test(name)) refuseProposal("extended constant expressions", position);
    if (!/const$|^global\.get$/.test(name)) invalid(position, "a constant must be a single instruction");
  }
}
