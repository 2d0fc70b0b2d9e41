import { linkProblems } from "../../chain/kit/index.ts";
import { quote } from "../../common/text.ts";
import { describeFunctionType, examineModule, type Module, type Problem } from "../../decode/index.ts";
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
  const messages = [
    ...(isCurrent ? currentProblems(module) : legacyProblems(module)),
    ...module.imports.flatMap((wanted) => linkProblems(() => link(wanted, program, linker))),
  ];
  if (problems.length + messages.length === 0) messages.push(...linkProblems(() => new Instance(program, linker)));
  return [...problems, ...messages.map((message): Problem => ({ kind: "invalid", message }))];
}

function* legacyProblems(module: Module): Iterable<string> {
  const entry = exportedType(module, ENTRY_EXPORT);
  if (entry && entry.parameters.length !== 2) {
    yield `invoke is ${describeFunctionType(entry)}. It must take a method and arguments, or by today's interface nothing`;
  }
  if (![...module.exports.values()].some(({ kind }) => kind === "function")) yield "the module exports no function";
}

function* currentProblems(module: Module): Iterable<string> {
  const entry = exportedType(module, ENTRY_EXPORT);
  if (!entry || entry.parameters.length + entry.results.length > 0) {
    yield "today's interface needs an exported function invoke, with no parameters and no result";
  }
  for (const name of module.exports.keys()) {
    if (name !== ENTRY_EXPORT)
      yield `Ontology allows no export but invoke. Remove ${quote(name)}, as ontio-wasm-build does`;
  }
  const { memoryPages, tableElements } = CURRENT_RULES.limits;
  if ((module.memories[0]?.maximum ?? 0) > memoryPages)
    yield `Ontology allows a memory a maximum of ${memoryPages} pages`;
  if ((module.tables[0]?.maximum ?? 0) > tableElements)
    yield `Ontology allows a table a maximum of ${tableElements} elements`;
}
