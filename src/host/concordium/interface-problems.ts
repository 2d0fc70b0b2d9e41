import { quote, suggest } from "../../common/text.ts";
import { describeFunctionType, invalidIf, sameFunctionType } from "../../decode/index.ts";
import type { FunctionType, Module, Problem } from "../../decode/index.ts";
import { EARLY_IMPORTS, IMPORT_MODULE, importsFor, V0_IMPORTS, V1_IMPORTS, type Imports } from "./imports/index.ts";
import { ENTRYPOINT_TYPE } from "./modules.ts";
import { INIT_PREFIX, isName, LONGEST_NAME, readExportName } from "./names.ts";
import type { ModuleVersion, Protocol } from "./protocols.ts";

export interface Admission {
  readonly protocol: Protocol;
  readonly version: ModuleVersion;
  readonly debug: boolean;
}

const MOST_PROBLEMS = 100;
const OTHER_VERSION = "Name the version that it fits, as with --set version=0";
const TEST_IMPORTS = /^(report_error|get_random|set_\w+|get_event(_size)?)$/;

/** What is wrong with a module's imports and exports. The module may be one that was read only in part. */
export function interfaceProblems(module: Module, admission: Admission): Problem[] {
  const problems: Problem[] = [];
  for (const check of [importProblems, exportProblems]) {
    for (const problem of check(module, admission)) if (problems.push(problem) === MOST_PROBLEMS) return problems;
  }
  return problems;
}

function* importProblems({ imports, functions }: Module, admission: Admission): Iterable<Problem> {
  const seen = new Set<string>();
  for (const { module, name, kind, index } of imports) {
    if (kind !== "function") continue;
    const subject = `import ${quote(name)}`;
    if (module !== IMPORT_MODULE) {
      const message = `${subject} is from ${quote(module)}: Concordium has only the functions of "${IMPORT_MODULE}"`;
      yield* invalidIf(message, "import", remedyByName(name));
      continue;
    }
    const [cause, remedy = remedyByName(name)] = seen.has(name)
      ? ["Concordium allows it only once"]
      : importProblem(name, functions[index].type, admission);
    yield* invalidIf(cause && `${subject}: ${cause}`, "import", remedy);
    seen.add(name);
  }
}

/** Some names give away a build that is not meant for the chain. */
function remedyByName(name: string): string | undefined {
  if (name === "debug_print") return "Build without debug output before you deploy";
  if (/^(report_error$|concordium_test)/.test(name)) return "This is a build of unit tests. Run it with `tollway test`";
}

/** Gives the cause, if there is one, and any remedy that goes with it. */
function importProblem(name: string, type: FunctionType, { protocol, version, debug }: Admission): string[] {
  const offered = importsFor(protocol, version);
  const fits = (imports: Imports): boolean => {
    const found = imports.get(name);
    return found !== undefined && sameFunctionType(found.type, type);
  };
  if (fits(offered)) {
    if (name === "upgrade" && !protocol.upgrades) return [`it came with protocol 5, and this is ${protocol.number}`];
    if (name !== "debug_print" || debug) return [];
    return ["only a debug build has it, and the chain refuses those. To run this one here, set the option debug"];
  }
  const wanted = offered.get(name);
  const cause = wanted
    ? `the module declares ${describeFunctionType(type)}, but its type is ${describeFunctionType(wanted.type)}.`
    : `V${version} has no such function.`;
  if (fits(V0_IMPORTS))
    return [`${cause} It fits V0 from protocol 1 on, so deploy the module with version 0 there`, OTHER_VERSION];
  if (fits(V1_IMPORTS)) return [`${cause} It fits V1, so deploy the module with version 1`, OTHER_VERSION];
  if (fits(EARLY_IMPORTS))
    return [`${cause} It fits the earlier V0 interface, which runs under protocol 0 as version 0`];
  if (TEST_IMPORTS.test(name)) return [`${cause} Only unit tests have it, so build without the feature wasm-test`];
  return [wanted ? cause : cause + suggest(name, offered.keys())];
}

function* exportProblems({ exports, functions }: Module, { version }: Admission): Iterable<Problem> {
  for (const { name, kind, index } of exports.values()) {
    if (kind !== "function" || name.length > LONGEST_NAME) continue;
    const problem = (rest: string) => invalidIf(`export ${quote(name)}${rest}`, "export", remedyByName(name));
    const role = readExportName(name);
    const type = functions[index]?.type ?? ENTRYPOINT_TYPE;
    // The node takes `init_a.b` for an entrypoint of `init_a` (`processModuleConfig`). Its engine does not, and so does
    // not check the type (`validate_export_function`).
    const isKnownToEngine = role !== undefined && (role.entry === undefined || !name.startsWith(INIT_PREFIX));
    if (!isName(name)) {
      yield* problem(": a function's name may have only ASCII letters, digits and punctuation");
    } else if (!isKnownToEngine && version === 0) {
      yield* problem(": a V0 module may export only init_<contract> and <contract>.<entrypoint>");
    } else if (isKnownToEngine && !sameFunctionType(type, ENTRYPOINT_TYPE)) {
      yield* problem(` has the type ${describeFunctionType(type)}, and must have (i64) -> (i32)`);
    } else if (role && exports.get(INIT_PREFIX + role.contract)?.kind !== "function") {
      yield* problem(
        ` is an entrypoint of no contract: the module must export ${quote(INIT_PREFIX + role.contract)} too`,
      );
    }
  }
}
