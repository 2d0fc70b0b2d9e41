import { Decoding, invalid, itemAt } from "./decoding.ts";
import { DEFAULT_LIMITS, WASM_2, type Dialect } from "./dialect.ts";
import { EMPTY_TYPE, Instruction, yielding } from "./instruction.ts";
import { OPERATOR_BY_CODE } from "./operators.ts";
import { refuseProposal, refuseUnknown } from "./proposals.ts";
import { Reader } from "./reader.ts";
import type { FunctionBody, FunctionType, Module } from "./types.ts";

const PREFIX = 0xfc;
const PADDED_TABLE_INDEX =
  ", so the table index must be the single byte 0x00, and here it is padded (0x80 ...). rustc pads it from 1.82 on: " +
  "build for the target wasm32v1-none, or pass the module through wasm-opt -O0";

export function readInstruction(reader: Reader, decoding: Decoding): Instruction {
  const position = reader.position;
  let code = reader.byte();
  if (code === PREFIX) code = 0x100 + reader.unsigned();
  const operator = OPERATOR_BY_CODE[code] ?? refuseUnknown("opcode", code, position);
  if (operator.features.length > 0) {
    for (const feature of operator.features) decoding.need(feature, position, operator.name);
  }
  const instruction = new Instruction(operator, position);
  if (operator.immediates !== "none") readImmediates(instruction, reader, decoding);
  return instruction;
}

const VALIDATED: Dialect = { owner: "", features: WASM_2, limits: { ...DEFAULT_LIMITS, branchTargets: Infinity } };

/** The instructions of a validated function, its last `end` among them. */
export function readBody(module: Module, body: FunctionBody): Instruction[] {
  const reader = new Reader(module.bytes, body.start, body.end);
  const decoding = new Decoding(module, VALIDATED);
  const instructions: Instruction[] = [];
  while (reader.position < body.end) instructions.push(readInstruction(reader, decoding));
  return instructions;
}

function readImmediates(instruction: Instruction, reader: Reader, decoding: Decoding): void {
  switch (instruction.operator.immediates) {
    case "index":
      instruction.index = reader.unsigned();
      break;
    case "i32":
      instruction.index = reader.signed32();
      break;
    case "access":
      instruction.second = reader.unsigned();
      if (instruction.second >> 6 === 1) refuseProposal("multiple memories", instruction.position);
      instruction.index = reader.unsigned();
      break;
    case "block":
      instruction.type = readBlockType(reader, decoding);
      break;
    case "i64":
      instruction.index = reader.signed64();
      instruction.second = reader.high;
      break;
    default:
      readRareImmediates(instruction, reader, decoding);
  }
}

function readRareImmediates(instruction: Instruction, reader: Reader, decoding: Decoding): void {
  switch (instruction.operator.immediates) {
    case "f32":
      instruction.index = reader.word();
      break;
    case "f64":
      instruction.index = reader.word();
      instruction.second = reader.word();
      break;
    case "labels":
      instruction.labels = Array.from({ length: decoding.count(reader, "branchTargets") }, () => reader.unsigned());
      instruction.index = reader.unsigned();
      break;
    case "index table":
      instruction.index = reader.unsigned();
      instruction.second = readTableIndex(instruction, reader, decoding);
      break;
    case "table":
      instruction.index = reader.unsigned();
      break;
    case "table table":
      instruction.index = reader.unsigned();
      instruction.second = reader.unsigned();
      break;
    case "index memory":
      instruction.index = reader.unsigned();
      readMemoryIndex(reader);
      break;
    case "memory memory":
      readMemoryIndex(reader);
      readMemoryIndex(reader);
      break;
    case "memory":
      readMemoryIndex(reader);
      break;
    case "value types":
      if (reader.unsigned() !== 1) invalid(instruction.position, "select takes exactly one type");
      instruction.type = yielding(decoding.valueType(reader));
      break;
    case "reference type":
      instruction.type = yielding(decoding.referenceType(reader));
  }
}

function readBlockType(reader: Reader, decoding: Decoding): FunctionType {
  const position = reader.position;
  const first = reader.peek();
  if (first === 0x40) {
    reader.position++;
    return EMPTY_TYPE;
  }
  if (first > 0x40 && first < 0x80) return yielding(decoding.valueType(reader));
  const index = reader.signed64();
  if (reader.high !== 0 || reader.position - position > 5) reader.malformed("a block's type is out of range", position);
  decoding.need("multiValue", position, "a block with a type index");
  return itemAt(decoding.module.types, index >>> 0, "type", position);
}

function readTableIndex(instruction: Instruction, reader: Reader, decoding: Decoding): number {
  const first = reader.peek();
  if (first !== 0 && instruction.operator.name === "call_indirect") {
    decoding.need("referenceTypes", reader.position, "call_indirect", first === 0x80 ? PADDED_TABLE_INDEX : "");
  }
  return reader.unsigned();
}

function readMemoryIndex(reader: Reader): void {
  const byte = reader.byte();
  if (byte >= 0x80) reader.malformed("the memory index must be the single byte 0x00, not padded", reader.position - 1);
  if (byte !== 0) refuseProposal("multiple memories", reader.position - 1);
}
