import { linkProblems } from "../../chain/kit/index.ts";
import { quote } from "../../common/text.ts";
import {
  describeFunction,
  describeFunctionType,
  examineModule,
  invalidIf,
  type Module,
  type Problem,
} from "../../decode/index.ts";
import { Instance, link, Program, type Linker, type Rules } from "../../machine/index.ts";
import { unmetered } from "../../meter/index.ts";
import { rulesOf } from "./contract.ts";
import { importWarnings } from "./legacy/link.ts";
import { CURRENT_RULES, ENTRY_EXPORT, exportedType } from "./rules.ts";
import type { OntologyEnvironment } from "./run.ts";
import { findRefusedDeadCode } from "./wasm/dead-code.ts";
import { NodeModule } from "./wasm/node-module.ts";

const MOST_WARNINGS = 20;
/** Without the parameters (`verifyBody`). */
const MOST_LOCALS = 1024;
/** The node also has wasmi validate a module, which allows this many operands, and blocks with the function's own. */
const MOST_STACKED = 16_384;

interface Findings {
  readonly problems: Problem[];
  readonly warnings: string[];
}

/** Every reason to refuse a module, and what to warn of. One that has no problems can always be instantiated. */
export function checkModule(
  environment: OntologyEnvironment,
  code: Uint8Array,
  rules: Rules = rulesOf(code),
): Findings {
  const { module, problems } = examineModule(code, rules);
  // After any other kind of problem, the module may have been read only in part.
  if (problems.some(({ kind }) => kind !== "feature")) return { problems, warnings: [] };
  const isCurrent = rules === CURRENT_RULES;
  const linker = (isCurrent ? environment.currentLinker : environment.legacyLinker) as Linker;
  // The node's meter takes only the features that the node has.
  const program = new Program(module, isCurrent && problems.length > 0 ? { ...rules, meter: unmetered } : rules, "");
  const unlinked = module.imports.flatMap((wanted) => {
    const [message] = linkProblems(() => link(wanted, program, linker));
    return invalidIf(message, message && !linker(wanted, program) ? "import" : undefined);
  });
  const own = isCurrent ? [...currentProblems(module), ...functionProblems(module, program)] : legacyProblems(module);
  const all = [...problems, ...own, ...unlinked];
  const warnings = isCurrent ? departureWarnings(program) : importWarnings(module, environment.embedded);
  return {
    problems: all.length > 0 ? all : invalidIf(linkProblems(() => new Instance(program, linker))[0]),
    warnings: warnings.slice(0, MOST_WARNINGS),
  };
}

function surveysOf({ metered }: Program): NodeModule["surveys"] {
  return metered instanceof NodeModule ? metered.surveys : [];
}

function* functionProblems(module: Module, program: Program): Iterable<Problem> {
  for (const [index, { body }] of module.functions.entries()) {
    const refusedAt = surveysOf(program)[index]?.hasDeadCode ? findRefusedDeadCode(module, index) : undefined;
    if (refusedAt !== undefined) {
      const place = `${describeFunction(module, index)} at byte 0x${refusedAt.toString(16)}`;
      yield* invalidIf(
        `${place}: Ontology's validators are misled by code before this that cannot be reached. Remove that`,
      );
    }
    const counts = [
      [body?.localCount ?? 0, MOST_LOCALS, "locals"],
      [body?.maxStackHeight ?? 0, MOST_STACKED, "operands at once"],
      [surveysOf(program)[index]?.nesting ?? 0, MOST_STACKED - 1, "blocks inside one another"],
    ] as const;
    for (const [count, most, what] of counts) {
      if (count > most)
        yield* invalidIf(`${describeFunction(module, index)} has ${count} ${what}, and Ontology allows ${most}`);
    }
  }
}

function departureWarnings(program: Program): string[] {
  return surveysOf(program).flatMap((survey, index) => {
    if (survey?.departsAt === undefined) return [];
    const place = `${describeFunction(program.module, index)} at byte 0x${survey.departsAt.toString(16)}`;
    const ours = survey.isExact ? "Tollway does the same" : "Tollway's result may differ from the node's";
    return `${place}: Ontology does not run this branch as Wasm says, but leaves operands behind. ${ours}`;
  });
}

function* legacyProblems(module: Module): Iterable<Problem> {
  const entry = exportedType(module, ENTRY_EXPORT);
  const rule = "It must take a method and arguments, or nothing";
  yield* invalidIf(
    entry && ![0, 2].includes(entry.parameters.length) && `invoke is ${describeFunctionType(entry)}. ${rule}`,
  );
  const hasFunction = [...module.exports.values()].some(({ kind }) => kind === "function");
  yield* invalidIf(!hasFunction && "the module exports no function", "export");
}

function* currentProblems(module: Module): Iterable<Problem> {
  const entry = exportedType(module, ENTRY_EXPORT);
  if (!entry || entry.parameters.length + entry.results.length > 0) {
    yield* invalidIf("today's interface needs an exported function invoke, with no parameters and no result", "export");
  }
  const isImported = entry && !module.functions[module.exports.get(ENTRY_EXPORT)?.index ?? 0].body;
  yield* invalidIf(isImported && "invoke is an import, which Ontology cannot run", "export");
  for (const name of module.exports.keys()) {
    const message = `Ontology allows no export but invoke. Remove ${quote(name)}, as ontio-wasm-build does`;
    yield* invalidIf(name !== ENTRY_EXPORT && message, "export");
  }
  const { memoryPages, tableElements } = CURRENT_RULES.limits;
  const [pages, elements] = [module.memories[0]?.maximum ?? 0, module.tables[0]?.maximum ?? 0];
  yield* invalidIf(pages > memoryPages && `Ontology allows a memory a maximum of ${memoryPages} pages`);
  yield* invalidIf(elements > tableElements && `Ontology allows a table a maximum of ${tableElements} elements`);
}
