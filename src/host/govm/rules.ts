import { InputError } from "../../common/errors.ts";
import { quote, suggest } from "../../common/text.ts";
import { DEFAULT_LIMITS, examineModule, invalidIf, ModuleError, WASM_2 } from "../../decode/index.ts";
import { describeFunctionType, functionType, sameFunctionType } from "../../decode/index.ts";
import type { FunctionType, Import, Module, Problem } from "../../decode/index.ts";
import type { Rules } from "../../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE, STANDARD_SCHEDULE_VERSION } from "../../meter/index.ts";
import { carriedAbi, readAbi } from "./abi.ts";
import { IMPORTS } from "./imports.ts";

/** 256 MiB. */
const MEMORY_PAGES = 4096;

const EXPORTS = [
  { name: "_initialize", type: functionType("->"), isOptional: true },
  { name: "allocate", type: functionType("i32 -> i32") },
  { name: "handle_contract_call", type: functionType("i32 i32 -> i32") },
  { name: "get_buffer_address", type: functionType("-> i32") },
  { name: "deallocate", type: functionType("i32 i32 ->") },
];

export const RULES: Rules = {
  key: `govm ${STANDARD_SCHEDULE_VERSION}`,
  owner: "govm",
  features: WASM_2,
  limits: { ...DEFAULT_LIMITS, initialMemoryPages: MEMORY_PAGES, memoryPages: MEMORY_PAGES },
  isolated: true,
  meter(module) {
    const problems = contractProblems(module);
    if (problems.length > 0) throw new ModuleError(problems);
    return meterBySegment(module, STANDARD_SCHEDULE);
  },
};

const NO_START_UP =
  "the module exports _start and no _initialize, and govm never runs _start. If TinyGo built it with Go 1.24 or later, " +
  'its functions are never registered, and each call gives "Function not found". Build it with -buildmode=c-shared';

export function checkCode(code: Uint8Array): { problems: Problem[]; warnings: string[] } {
  const { module, problems } = examineModule(code, RULES);
  return { problems: problems.length > 0 ? problems : contractProblems(module), warnings: warningsOf(module) };
}

export function warningsOf({ exports }: Module): string[] {
  return exports.has("_start") && !exports.has("_initialize") ? [NO_START_UP] : [];
}

export function looksLikeContract(code: Uint8Array): boolean {
  const { exports, imports } = examineModule(code, RULES).module;
  return exports.has("handle_contract_call") || imports.some(({ name }) => name.startsWith("call_host_"));
}

function contractProblems(module: Module): Problem[] {
  const noMemory = module.memories.length === 0 && "the module has no memory, and govm passes each call through it";
  return [
    ...module.imports.flatMap((wanted) => invalidIf(importProblem(module, wanted), "import")),
    ...EXPORTS.flatMap((wanted) => invalidIf(exportProblem(module, wanted), "export")),
    ...[noMemory, abiProblem(module)].flatMap((message) => invalidIf(message)),
  ];
}

function importProblem({ functions }: Module, { module, name, kind, index }: Import): string | undefined {
  const subject = `import ${quote(name)} of ${quote(module)}`;
  const offered = IMPORTS.get(module);
  const type = offered?.get(name)?.type;
  if (kind !== "function") return `${subject} is a ${kind}, and govm offers only functions`;
  if (type) return typeProblem(subject, functions[index].type, type);
  return `govm has no ${subject}.${offered ? suggest(name, offered.keys()) : suggest(module, IMPORTS.keys())}`;
}

function exportProblem(module: Module, { name, type, isOptional }: (typeof EXPORTS)[number]): string | undefined {
  const found = module.exports.get(name);
  if (found?.kind === "function") return typeProblem(`export ${name}`, module.functions[found.index].type, type);
  if (isOptional) return undefined;
  return `the module must export the function ${name}. Build it with \`tollway build\`, or in Go use //go:wasmexport`;
}

function typeProblem(subject: string, declared: FunctionType, needed: FunctionType): string | undefined {
  if (sameFunctionType(declared, needed)) return undefined;
  return `${subject} has the type ${describeFunctionType(declared)}, and govm needs ${describeFunctionType(needed)}`;
}

function abiProblem(module: Module): string | undefined {
  const abi = carriedAbi(module);
  try {
    return void (abi && readAbi(abi));
  } catch (error) {
    if (error instanceof InputError) return `in the module, ${error.message}`;
    throw error;
  }
}
