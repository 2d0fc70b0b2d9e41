import type { FunctionType, Instruction, Module } from "../../../decode/index.ts";
import type { SyntaxNode } from "./syntax-tree.ts";

const scratch = new DataView(new ArrayBuffer(8));

/**
 * An instruction in Wasm text. Operands that are plain numbers come from its node, where it has one. The parser's nodes
 * have no alignments, type indexes or NaN bits, and name operators as drafts of the specification did.
 */
export function instructionText(instruction: Instruction, module: Module, node?: SyntaxNode): string {
  const { name, immediates } = instruction.operator;
  const isPlain = immediates === "index" || immediates === "labels" || immediates === "i32";
  const literals = (isPlain ? node?.args : undefined) as SyntaxNode[] | undefined;
  const operands = literals?.map(({ value }) => value) ?? operandsOf(instruction, module);
  return [name === "select.typed" ? "select" : name, ...operands].join(" ");
}

export function typeText({ parameters, results }: FunctionType): string[] {
  const list = (kind: string, types: readonly string[]) => (types.length > 0 ? [`(${kind} ${types.join(" ")})`] : []);
  return [...list("param", parameters), ...list("result", results)];
}

/** The operands that are indexes, labels or an i32, in the order of Wasm text. */
export function numbersOf({ operator, index, second, labels }: Instruction): number[] {
  switch (operator.immediates) {
    case "index":
    case "i32":
    case "table":
    case "index memory":
      return [index];
    case "labels":
      return [...labels, index];
    case "table table":
      return [index, second];
    case "index table":
      return [second, index];
    default:
      return [];
  }
}

export function floatOf({ operator, index, second }: Instruction): number {
  scratch.setInt32(0, index, true);
  scratch.setInt32(4, second, true);
  return operator.immediates === "f32" ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}

function operandsOf(instruction: Instruction, module: Module): (string | number | bigint)[] {
  const { operator, index, second, type } = instruction;
  if (operator.name === "call_indirect") return [...(second === 0 ? [] : [second]), ...typeText(module.types[index])];
  switch (operator.immediates) {
    case "access":
      return [
        ...(index === 0 ? [] : [`offset=${index >>> 0}`]),
        ...(2 ** second === operator.accessBytes ? [] : [`align=${2 ** second}`]),
      ];
    case "i64":
      return [(BigInt(second | 0) << 32n) | BigInt(index >>> 0)];
    case "f32":
    case "f64":
      return [floatText(instruction)];
    case "block":
    case "value types":
      return typeText(type);
    case "reference type":
      return [type.results[0].replace("ref", "")];
    default:
      return numbersOf(instruction);
  }
}

function floatText(instruction: Instruction): string {
  const value = floatOf(instruction);
  if (!Number.isNaN(value)) return Object.is(value, -0) ? "-0" : String(value).replace("Infinity", "inf");
  const { operator, index, second } = instruction;
  const isSingle = operator.immediates === "f32";
  const payload = isSingle ? index & 0x7f_ffff : (second & 0xf_ffff) * 2 ** 32 + (index >>> 0);
  return `${((isSingle ? index : second) | 0) < 0 ? "-" : ""}nan:0x${payload.toString(16)}`;
}
