import { linkProblems } from "../../chain/kit/index.ts";
import { quote } from "../../common/text.ts";
import { describeFunctionType, examineModule, invalidIf, type Module, type Problem } from "../../decode/index.ts";
import { Instance, link, Program, type Linker, type Rules } from "../../machine/index.ts";
import { CURRENT_RULES, ENTRY_EXPORT, exportedType } from "./rules.ts";
import type { OntologyEnvironment } from "./run.ts";

/** Every reason to refuse a module. One that has none can always be instantiated. */
export function problemsOf(code: Uint8Array, rules: Rules, environment: OntologyEnvironment): Problem[] {
  const { module, problems } = examineModule(code, rules);
  // After any other kind of problem, the module may have been read only in part.
  if (problems.some(({ kind }) => kind !== "feature")) return problems;
  const isCurrent = rules === CURRENT_RULES;
  const linker = (isCurrent ? environment.currentLinker : environment.legacyLinker) as Linker;
  const program = new Program(module, rules, "");
  const unlinked = module.imports.flatMap((wanted) => {
    const [message] = linkProblems(() => link(wanted, program, linker));
    return invalidIf(message, message && !linker(wanted, program) ? "import" : undefined);
  });
  const all = [...problems, ...(isCurrent ? currentProblems(module) : legacyProblems(module)), ...unlinked];
  return all.length > 0 ? all : invalidIf(linkProblems(() => new Instance(program, linker))[0]);
}

function* legacyProblems(module: Module): Iterable<Problem> {
  const entry = exportedType(module, ENTRY_EXPORT);
  const rule = "It must take a method and arguments, or by today's interface nothing";
  yield* invalidIf(entry && entry.parameters.length !== 2 && `invoke is ${describeFunctionType(entry)}. ${rule}`);
  const hasFunction = [...module.exports.values()].some(({ kind }) => kind === "function");
  yield* invalidIf(!hasFunction && "the module exports no function", "export");
}

function* currentProblems(module: Module): Iterable<Problem> {
  const entry = exportedType(module, ENTRY_EXPORT);
  if (!entry || entry.parameters.length + entry.results.length > 0) {
    yield* invalidIf("today's interface needs an exported function invoke, with no parameters and no result", "export");
  }
  for (const name of module.exports.keys()) {
    const message = `Ontology allows no export but invoke. Remove ${quote(name)}, as ontio-wasm-build does`;
    yield* invalidIf(name !== ENTRY_EXPORT && message, "export");
  }
  const { memoryPages, tableElements } = CURRENT_RULES.limits;
  const [pages, elements] = [module.memories[0]?.maximum ?? 0, module.tables[0]?.maximum ?? 0];
  yield* invalidIf(pages > memoryPages && `Ontology allows a memory a maximum of ${memoryPages} pages`);
  yield* invalidIf(elements > tableElements && `Ontology allows a table a maximum of ${tableElements} elements`);
}
