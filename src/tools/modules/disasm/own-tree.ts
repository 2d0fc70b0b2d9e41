// The nodes of @webassemblyjs/ast, made from Tollway's own decoder. Operators have their names in the specification.
import { functionName, readBody } from "../../../decode/index.ts";
import type { Constant, FunctionType, Import, Instruction, Module, Size } from "../../../decode/index.ts";
import { floatOf, numbersOf } from "./operands.ts";
import type { SyntaxNode } from "./syntax-tree.ts";

const EXPORT_TYPES = { function: "Func", table: "Table", memory: "Memory", global: "Global" };

const literal = (value: number): SyntaxNode => ({ type: "NumberLiteral", value, raw: String(value) });
const limit = ({ minimum: min, maximum: max }: Size): SyntaxNode => ({ type: "Limit", min, max });

export function ownTree(module: Module): SyntaxNode {
  const { types, imports, exports, start, elements, data, bytes } = module;
  const constant = (each: Constant | undefined): SyntaxNode[] => (each ? [instructionNode(each, module)] : []);
  const defined = (kind: Import["kind"], all: readonly unknown[]): number[] =>
    [...all.keys()].slice(imports.filter((each) => each.kind === kind).length);
  const fields: SyntaxNode[] = [
    ...types.map((type) => ({ type: "TypeInstruction", functype: signature(type) })),
    ...imports.map((each) => importNode(each, module)),
    ...defined("table", module.tables).map((index) => tableNode(index, module)),
    ...defined("memory", module.memories).map((index) => memoryNode(index, module)),
    ...defined("global", module.globals).map((index) => ({
      type: "Global",
      globalType: globalType(index, module),
      init: constant(module.globals[index].initial),
    })),
    ...(start === undefined ? [] : [{ type: "Start", index: literal(start) }]),
    ...elements.map(({ table, offset, items }) => ({
      type: "Elem",
      table: literal(table),
      offset: constant(offset),
      funcs: items.flatMap((item) => (item.operator.name === "ref.func" ? literal(item.index) : constant(item))),
    })),
    ...data.map(({ offset, start, end }) => ({
      type: "Data",
      memoryIndex: literal(0),
      offset: constant(offset)[0],
      init: { type: "ByteArray", values: Array.from(bytes.subarray(start, end)) },
    })),
    ...defined("function", module.functions).map((index) => functionNode(index, module)),
    ...[...exports.values()].map(({ name, kind, index }) => ({
      type: "ModuleExport",
      name,
      descr: { type: "ModuleExportDescr", exportType: EXPORT_TYPES[kind], id: literal(index) },
    })),
  ];
  return { type: "Program", body: [{ type: "Module", id: null, fields }] };
}

function signature({ parameters, results }: FunctionType): SyntaxNode {
  return { type: "Signature", params: parameters.map((valtype) => ({ valtype })), results: [...results] };
}

function tableNode(index: number, { tables }: Module): SyntaxNode {
  const { element } = tables[index];
  return { type: "Table", elementType: element === "funcref" ? "anyfunc" : element, limits: limit(tables[index]) };
}

function memoryNode(index: number, { memories }: Module): SyntaxNode {
  return { type: "Memory", limits: limit(memories[index]), id: literal(index) };
}

function globalType(index: number, { globals }: Module): SyntaxNode {
  return { type: "GlobalType", valtype: globals[index].type, mutability: globals[index].mutable ? "var" : "const" };
}

function importNode({ module: from, name, kind, index }: Import, module: Module): SyntaxNode {
  const describers = { function: importedFunction, table: tableNode, memory: memoryNode, global: globalType };
  return { type: "ModuleImport", module: from, name, descr: describers[kind](index, module) };
}

function importedFunction(index: number, { functions }: Module): SyntaxNode {
  return { type: "FuncImportDescr", id: `func_${index}`, signature: signature(functions[index].type) };
}

function functionNode(index: number, module: Module): SyntaxNode {
  const { type, body } = module.functions[index];
  const locals = (body?.locals ?? []).map(({ count, type: name }) => ({
    type: "Instr",
    id: "local",
    args: Array(count).fill({ type: "ValtypeLiteral", name }),
  }));
  return {
    type: "Func",
    name: { type: "Identifier", value: functionName(module, index) ?? `func_${index}` },
    signature: signature(type),
    body: [...locals, ...nest(body ? readBody(module, body) : [], module)],
  };
}

function nest(instructions: readonly Instruction[], module: Module): SyntaxNode[] {
  const top: SyntaxNode[] = [];
  const open: { node?: SyntaxNode; children: SyntaxNode[] }[] = [{ children: top }];
  for (const instruction of instructions) {
    const block = open[open.length - 1];
    if (instruction.operator.name === "else") {
      block.children = block.node?.alternate as SyntaxNode[];
      continue;
    }
    const node = instructionNode(instruction, module);
    block.children.push(node);
    const children = (node.instr ?? node.consequent) as SyntaxNode[] | undefined;
    if (children) open.push({ node, children });
    else if (instruction.operator.name === "end") open.pop();
  }
  return top;
}

function instructionNode(instruction: Instruction, module: Module): SyntaxNode {
  const place = { line: -1, column: instruction.position };
  return { id: instruction.operator.name, ...fieldsOf(instruction, module), loc: { start: place, end: place } };
}

function fieldsOf(instruction: Instruction, module: Module): SyntaxNode {
  const { operator, index, type } = instruction;
  const result = type.results[0] ?? null;
  switch (operator.name) {
    case "block":
      return { type: "BlockInstruction", instr: [], result, signature: signature(type) };
    case "loop":
      return { type: "LoopInstruction", instr: [], resulttype: result, signature: signature(type) };
    case "if":
      return { type: "IfInstruction", test: [], consequent: [], alternate: [], result, signature: signature(type) };
    case "call":
      return { type: "CallInstruction", index: literal(index) };
    case "call_indirect":
      return { type: "CallIndirectInstruction", signature: signature(module.types[index]) };
  }
  const [, object, id = operator.name] = /^([if]\d\d)\.(.*)/.exec(operator.name) ?? [];
  const namedArgs = operator.immediates === "access" ? { offset: literal(index >>> 0) } : undefined;
  return { type: "Instr", id, object, args: argumentsOf(instruction), namedArgs };
}

function argumentsOf(instruction: Instruction): SyntaxNode[] {
  const { operator, index, second, type } = instruction;
  if (operator.immediates === "i64") return [{ type: "LongNumberLiteral", value: { low: index, high: second } }];
  if (/^f\d/.test(operator.immediates)) return [{ type: "FloatLiteral", value: floatOf(instruction) }];
  return [...numbersOf(instruction).map(literal), ...type.results.map((name) => ({ type: "ValtypeLiteral", name }))];
}
