import { quote } from "../../../common/text.ts";
import {
  describeFunction,
  invalidIf,
  PAGE_BYTES,
  type Constant,
  type Module,
  type Problem,
} from "../../../decode/index.ts";

export const MOST_LOCALS_AND_OPERANDS = 1024;
const LONGEST_NAME = 512;
const LONGEST_FUNCTION_EXPORT = 100;
const MOST_PROBLEMS = 100;

/** What upstream's `validate_module` refuses beyond features and limits. The module may have been read only in part. */
export function wasmProblems(module: Module): Problem[] {
  const problems: Problem[] = [];
  for (const check of [importProblems, nameProblems, frameProblems, segmentProblems]) {
    for (const problem of check(module)) {
      if (problems.push(problem) === MOST_PROBLEMS) return problems;
    }
  }
  return problems;
}

/** Upstream: `ImportDescription::parse`. */
function* importProblems({ imports }: Module): Iterable<Problem> {
  for (const { kind, name } of imports) {
    const message = `import ${quote(name)} is a ${kind}: Concordium lets a module import only functions`;
    yield* invalidIf(kind !== "function" && message, "import");
  }
}

/** Upstream: `Name::parse` and `Export::parse`. */
function* nameProblems({ imports, exports, customSections }: Module): Iterable<Problem> {
  for (const { module, name } of imports) {
    yield* checkName("import module", module, LONGEST_NAME, "import");
    yield* checkName("import", name, LONGEST_NAME, "import");
  }
  for (const { kind, name } of exports.values()) {
    yield* checkName("export", name, kind === "function" ? LONGEST_FUNCTION_EXPORT : LONGEST_NAME, "export");
  }
  for (const { name } of customSections) yield* checkName("custom section", name, LONGEST_NAME);
}

function* checkName(what: string, name: string, longest: number, about?: Problem["about"]): Iterable<Problem> {
  if (/\P{ASCII}/u.test(name)) {
    yield { kind: "invalid", about, message: `${what} ${quote(name)}: Concordium allows only ASCII in names` };
  } else if (name.length > longest) {
    const cause = `the name has ${name.length} bytes, and Concordium allows ${longest}`;
    yield { kind: "limit", message: `${what} ${quote(name)}: ${cause}` };
  }
}

function* frameProblems(module: Module): Iterable<Problem> {
  for (let functionIndex = 0; functionIndex < module.functions.length; functionIndex++) {
    const { type, body } = module.functions[functionIndex];
    if (!body) continue;
    const locals = type.parameters.length + body.localCount;
    if (locals + body.maxStackHeight <= MOST_LOCALS_AND_OPERANDS) continue;
    const message =
      `${describeFunction(module, functionIndex)} has ${locals} locals and up to ${body.maxStackHeight} operands: ` +
      `Concordium allows ${MOST_LOCALS_AND_OPERANDS} together. Split the function, or inline less into it`;
    yield { kind: "limit", functionIndex, message };
  }
}

function* segmentProblems(module: Module): Iterable<Problem> {
  const tableSize = module.tables[0]?.minimum ?? 0;
  for (const [index, { offset, items }] of module.elements.entries()) {
    const end = offset ? offsetOf(module, offset) + items.length : 0;
    yield* invalidIf(
      end > tableSize && `element segment ${index} ends at ${end}, past the table's size of ${tableSize}`,
    );
  }
  const memoryBytes = (module.memories[0]?.minimum ?? 0) * PAGE_BYTES;
  for (const [index, segment] of module.data.entries()) {
    const end = segment.offset ? offsetOf(module, segment.offset) + segment.end - segment.start : 0;
    yield* invalidIf(
      end > memoryBytes && `data segment ${index} ends at ${end}, past the memory's ${memoryBytes} bytes`,
    );
  }
}

function offsetOf(module: Module, offset: Constant): number {
  const constant = offset.operator.name === "global.get" ? module.globals[offset.index].initial : offset;
  return (constant?.index ?? 0) >>> 0;
}
