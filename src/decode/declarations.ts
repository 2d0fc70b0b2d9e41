import { quote } from "../common/text.ts";
import { readConstant } from "./constants.ts";
import { invalid, itemAt, type Decoding } from "./decoding.ts";
import { refuseProposal, refuseUnknown } from "./proposals.ts";
import type { Reader } from "./reader.ts";
import type { ExternalKind, FunctionType, GlobalType, Module, Size, ValueType } from "./types.ts";

const FUNCTION_TYPE = 0x60;
const ADDRESSABLE_PAGES = 65_536;
const EXTERNAL_KINDS: readonly ExternalKind[] = ["function", "table", "memory", "global"];

export function readTypes(reader: Reader, decoding: Decoding): void {
  const distinct = new Map<string, FunctionType>();
  const count = decoding.count(reader, "types");
  for (let index = 0; index < count; index++) {
    decoding.typeIndex = index;
    const position = reader.position;
    const form = reader.byte();
    if (form !== FUNCTION_TYPE) refuseUnknown("type", form, position);
    const type = { parameters: readValueTypes(reader, decoding), results: readValueTypes(reader, decoding) };
    if (type.results.length > 1) decoding.need("multiValue", position, `a type with ${type.results.length} results`);
    const key = `${type.parameters.join()}:${type.results.join()}`;
    if (!distinct.has(key)) distinct.set(key, type);
    decoding.module.types.push(distinct.get(key) ?? type);
  }
  decoding.typeIndex = undefined;
}

export function readImports(reader: Reader, decoding: Decoding): void {
  for (let left = decoding.count(reader, "imports"); left > 0; left--) {
    const [module, name, kind] = [reader.name(), reader.name(), readKind(reader)];
    decoding.module.imports.push({ module, name, kind, index: indexSpace(decoding.module, kind).length });
    if (kind === "function") readFunction(reader, decoding);
    else if (kind === "table") readTable(reader, decoding);
    else if (kind === "memory") readMemory(reader, decoding);
    else readImportedGlobal(reader, decoding, name);
  }
}

export function readFunctions(reader: Reader, decoding: Decoding): void {
  const count = decoding.count(reader, "functions", decoding.module.functions.length);
  for (let left = count; left > 0; left--) readFunction(reader, decoding);
}

export function readTables(reader: Reader, decoding: Decoding): void {
  for (let left = reader.count(); left > 0; left--) readTable(reader, decoding);
}

export function readMemories(reader: Reader, decoding: Decoding): void {
  for (let left = reader.count(); left > 0; left--) readMemory(reader, decoding);
}

export function readGlobals(reader: Reader, decoding: Decoding): void {
  const { globals } = decoding.module;
  for (let left = decoding.count(reader, "globals", globals.length); left > 0; left--) {
    const { type, mutable } = readGlobalType(reader, decoding);
    globals.push({ type, mutable, initial: readConstant(reader, decoding, type) });
  }
}

export function readExports(reader: Reader, decoding: Decoding): void {
  const { module } = decoding;
  for (let left = decoding.count(reader, "exports"); left > 0; left--) {
    const position = reader.position;
    const [name, kind, index] = [reader.name(), readKind(reader), reader.unsigned()];
    itemAt(indexSpace(module, kind), index, kind, position);
    if (module.exports.has(name)) invalid(position, `${quote(name)} is exported twice`, "export");
    if (kind === "function") decoding.declaredFunctions.add(index);
    if (kind === "global" && module.globals[index].mutable) {
      decoding.need("sharedMutableGlobals", position, `export ${quote(name)}`);
    }
    module.exports.set(name, { name, kind, index });
  }
}

export function readStart(reader: Reader, decoding: Decoding): void {
  const position = reader.position;
  decoding.need("startFunction", position, "the start section");
  decoding.module.start = reader.unsigned();
  const { parameters, results } = itemAt(decoding.module.functions, decoding.module.start, "function", position).type;
  if (parameters.length + results.length > 0) invalid(position, "the start function takes or returns values");
}

function indexSpace(module: Module, kind: ExternalKind): readonly unknown[] {
  return { function: module.functions, table: module.tables, memory: module.memories, global: module.globals }[kind];
}

function readKind(reader: Reader): ExternalKind {
  const code = reader.byte();
  return EXTERNAL_KINDS[code] ?? refuseUnknown("import or export kind", code, reader.position - 1);
}

function readValueTypes(reader: Reader, decoding: Decoding): ValueType[] {
  return Array.from({ length: decoding.count(reader, "parameters") }, () => decoding.valueType(reader));
}

function readFunction(reader: Reader, { module }: Decoding): void {
  const position = reader.position;
  module.functions.push({ type: itemAt(module.types, reader.unsigned(), "type", position), body: undefined });
}

function readTable(reader: Reader, decoding: Decoding): void {
  const { tables } = decoding.module;
  const position = reader.position;
  tables.push({ element: decoding.referenceType(reader), ...readSize(reader) });
  if (tables.length > 1) decoding.need("referenceTypes", position, "a second table");
  decoding.limit("tables", tables.length, position);
  const elements = tables.reduce((sum, table) => sum + table.minimum, 0);
  decoding.limit("tableElements", elements, position);
}

function readMemory(reader: Reader, decoding: Decoding): void {
  const position = reader.position;
  const size = readSize(reader);
  if (decoding.module.memories.push(size) > 1) refuseProposal("multiple memories", position, "a second memory");
  if ((size.maximum ?? size.minimum) > ADDRESSABLE_PAGES) invalid(position, "a memory has at most 65536 pages");
  decoding.limit("initialMemoryPages", size.minimum, position);
  decoding.limit("memoryPages", size.minimum, position);
}

function readSize(reader: Reader): Size {
  const position = reader.position;
  const flag = reader.byte();
  if (flag > 1) refuseUnknown("size flag", flag, position);
  const minimum = reader.unsigned();
  const maximum = flag === 1 ? reader.unsigned() : undefined;
  if (minimum > (maximum ?? Infinity)) invalid(position, `the minimum size ${minimum} is above the maximum ${maximum}`);
  return { minimum, maximum };
}

function readImportedGlobal(reader: Reader, decoding: Decoding, name: string): void {
  const position = reader.position;
  const { type, mutable } = readGlobalType(reader, decoding);
  if (mutable) decoding.need("sharedMutableGlobals", position, `import ${quote(name)}`);
  decoding.limit("globals", decoding.module.globals.push({ type, mutable, initial: undefined }), position);
}

function readGlobalType(reader: Reader, decoding: Decoding): GlobalType {
  const type = decoding.valueType(reader);
  const flag = reader.byte();
  if (flag > 1) reader.malformed("a global's mutability must be 0 or 1", reader.position - 1);
  return { type, mutable: flag === 1 };
}
