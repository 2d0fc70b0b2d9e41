import * as declarations from "./declarations.ts";
import { Decoding, MAX_FINDINGS } from "./decoding.ts";
import type { Dialect } from "./dialect.ts";
import { describeFunction } from "./names.ts";
import { Finding, ModuleError, type Problem } from "./problems.ts";
import { refuseProposal, refuseUnknown } from "./proposals.ts";
import { Reader } from "./reader.ts";
import { readData, readDataCount, readElements } from "./segments.ts";
import type { FunctionBody, LocalRun, Module, ModuleFunction } from "./types.ts";
import { validateBody } from "./validate-body.ts";

const MAGIC = 0x6d736100;
const COMPONENT_VERSION = 0x1000d;
const CUSTOM = 0;

/** In the order that a module must have them. */
export const SECTIONS = [
  { id: 1, name: "type", read: declarations.readTypes },
  { id: 2, name: "import", read: declarations.readImports },
  { id: 3, name: "function", read: declarations.readFunctions },
  { id: 4, name: "table", read: declarations.readTables },
  { id: 5, name: "memory", read: declarations.readMemories },
  { id: 6, name: "global", read: declarations.readGlobals },
  { id: 7, name: "export", read: declarations.readExports },
  { id: 8, name: "start", read: declarations.readStart },
  { id: 9, name: "element", read: readElements },
  { id: 12, name: "data count", read: readDataCount },
  { id: 10, name: "code", read: readCode },
  { id: 11, name: "data", read: readData },
] as const;

/**
 * Decodes and validates. The module refers to `bytes`, which must not change afterwards.
 * @throws ModuleError
 */
export function decodeModule(bytes: Uint8Array, dialect: Dialect): Module {
  const { module, problems } = examineModule(bytes, dialect);
  if (problems.length > 0) throw new ModuleError(problems);
  return module;
}

/** Finds as many problems as it can. Where there are any, `module` holds what was read and must not be run. */
export function examineModule(bytes: Uint8Array, dialect: Dialect): { module: Module; problems: Problem[] } {
  const decoding = new Decoding(emptyModule(bytes), dialect);
  if (attempt(decoding, () => readSections(new Reader(bytes), decoding))) validateBodies(decoding);
  const { module, findings } = decoding;
  return { module, problems: findings.map((finding) => describe(finding, module)) };
}

function emptyModule(bytes: Uint8Array): Module {
  const spaces = { types: [], functions: [], tables: [], memories: [], globals: [], elements: [], data: [] };
  const links = { imports: [], exports: new Map(), start: undefined };
  return { bytes, sections: [], customSections: [], ...spaces, ...links, growsMemory: false };
}

function attempt(decoding: Decoding, work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (!(error instanceof Finding)) throw error;
    decoding.record(error);
    return false;
  }
}

function readSections(reader: Reader, decoding: Decoding): void {
  const { module } = decoding;
  decoding.limit("moduleBytes", reader.remaining, 0);
  readHeader(reader);
  let lastRank = -1;
  while (reader.remaining > 0) {
    const [start, id, content] = [reader.position, reader.byte(), reader.sized()];
    module.sections.push({ id, start, end: content.end });
    if (id === CUSTOM) {
      module.customSections.push({ id, start, end: content.end, name: content.name(), bytes: content.rest() });
      decoding.limit("segments", module.customSections.length, start);
      continue;
    }
    const rank = SECTIONS.findIndex((section) => section.id === id);
    const { name, read } = SECTIONS[rank] ?? refuseUnknown("section id", id, start);
    if (rank <= lastRank) reader.malformed(`the ${name} section is repeated or out of order`, start);
    lastRank = rank;
    read(content, decoding);
    if (content.remaining > 0) content.malformed(`the ${name} section has bytes to spare`);
  }
  if (lackingBodies(module).length > 0) reader.malformed("the module declares functions but has no code section");
  if ((decoding.dataCount ?? module.data.length) !== module.data.length) {
    reader.malformed("the data count differs from the number of data segments");
  }
}

function readHeader(reader: Reader): void {
  if (reader.remaining < 4 || reader.word() !== MAGIC) {
    reader.malformed("this is not a Wasm module, which starts with the bytes 00 61 73 6d", 0);
  }
  const version = reader.word();
  if (version === COMPONENT_VERSION) refuseProposal("the component model", 4);
  if (version !== 1) reader.malformed(`the binary format's version is ${version >>> 0}, not 1`, 4);
}

function lackingBodies(module: Module): ModuleFunction[] {
  const imported = module.imports.filter(({ kind }) => kind === "function").length;
  return module.functions.slice(imported).filter(({ body }) => !body);
}

function readCode(reader: Reader, decoding: Decoding): void {
  const declared = lackingBodies(decoding.module);
  const count = reader.count();
  if (count !== declared.length) reader.malformed(`${declared.length} functions are declared, and ${count} have code`);
  declared.forEach((declaration, offset) => {
    decoding.functionIndex = decoding.module.functions.length - count + offset;
    declaration.body = readLocals(reader.sized(), decoding, declaration.type.parameters.length);
  });
  decoding.functionIndex = undefined;
}

function readLocals(reader: Reader, decoding: Decoding, parameterCount: number): FunctionBody {
  const position = reader.position;
  decoding.limit("functionBytes", reader.remaining, position);
  const locals: LocalRun[] = [];
  let localCount = 0;
  for (let left = reader.count(); left > 0; left--) {
    const run = { count: reader.unsigned(), type: decoding.valueType(reader) };
    if (run.count > 0) locals.push(run);
    localCount += run.count;
  }
  decoding.limit("locals", parameterCount + localCount, position);
  const { position: start, end } = reader;
  return { locals, localCount, start, end, maxStackHeight: 0, makesCalls: false, hasTrailingInstructions: false };
}

function validateBodies(decoding: Decoding): void {
  decoding.module.functions.forEach(({ type, body }, index) => {
    decoding.functionIndex = index;
    if (body && decoding.findings.length < MAX_FINDINGS) attempt(decoding, () => validateBody(decoding, type, body));
  });
}

function describe(finding: Finding, module: Module): Problem {
  const { kind, feature, about, subject, position, cause } = finding;
  const functionIndex = finding.functionIndex ?? firstFunctionOfType(module, finding.typeIndex);
  const place = functionIndex === undefined ? undefined : `in ${describeFunction(module, functionIndex)}`;
  const where = [subject, place, `at byte 0x${position.toString(16)}`].filter(Boolean).join(" ");
  return { kind, feature, about, functionIndex, message: `${where}: ${cause}` };
}

function firstFunctionOfType(module: Module, typeIndex: number | undefined): number | undefined {
  if (typeIndex === undefined) return undefined;
  const index = module.functions.findIndex(({ type }) => type === module.types[typeIndex]);
  return index < 0 ? undefined : index;
}
