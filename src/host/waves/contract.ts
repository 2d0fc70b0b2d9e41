import { linkProblems } from "../../chain/kit/index.ts";
import { quote, suggest } from "../../common/text.ts";
import { describeFunctionType, sameFunctionType } from "../../decode/index.ts";
import type { Import, Module, Problem, Size } from "../../decode/index.ts";
import { Instance, Memory, type Linker, type Program } from "../../machine/index.ts";
import { CODE, VmFailure } from "./codes.ts";
import type { WavesFrame } from "./frame.ts";
import { IMPORTS } from "./imports/index.ts";
import { WORK } from "./work.ts";

export const CONSTRUCTOR = "_constructor";
const HEAP_BASE = "__heap_base";
const HOST_MEMORY = { minimum: 2, maximum: 16 } satisfies Size;

/** What follows from a valid module alone. */
export interface Contract {
  /**
   * Why no call of it can start, if none can. The chain finds this out only when it is called (`Executable::execute`).
   */
  readonly obstacle: VmFailure | undefined;
  readonly heapBase: number;
  readonly importsMemory: boolean;
  /** The host's work for one call. */
  readonly work: number;
}

export const LINKER: Linker<WavesFrame> = (wanted, { module }) =>
  isHostMemory(wanted) ? createHostMemory(module.growsMemory) : IMPORTS.get(wanted.module)?.get(wanted.name);

export function createHostMemory(canGrow: boolean): Memory {
  return new Memory(HOST_MEMORY, canGrow ? HOST_MEMORY.maximum : 0);
}

const contracts = new WeakMap<Program, Contract>();

export function contractOf(program: Program): Contract {
  let contract = contracts.get(program);
  if (!contract) contracts.set(program, (contract = examine(program)));
  return contract;
}

type Obstacle = VmFailure & Pick<Problem, "about">;

function obstacle(code: number, message: string, about?: Problem["about"]): Obstacle {
  return Object.assign(new VmFailure(code, message), { about });
}

export function constructorProblem({ exports }: Module): Obstacle | undefined {
  if (!exports.has(CONSTRUCTOR)) return obstacle(CODE.noConstructor, `the module must export ${CONSTRUCTOR}`, "export");
}

/** Each reason that no call could start, in the order that the chain looks. `program` is there if the module is valid. */
export function obstaclesOf(module: Module, program: Program | undefined): Obstacle[] {
  const problems = module.imports.flatMap((wanted) => importProblem(wanted, module) ?? []);
  const ofImports = problems.length;
  if (program && ofImports === 0) problems.push(...linkProblems(() => new Instance(program, LINKER)));
  if (module.start !== undefined) problems.push("the module has a start function, which gets no fuel. Remove it");
  const obstacles = problems.map((problem, at) =>
    obstacle(CODE.instantiation, problem, at < ofImports ? "import" : undefined),
  );
  if (heapBaseOf(module) !== undefined) return obstacles;
  return [...obstacles, obstacle(CODE.noHeapBase, `the module must export an i32 global ${HEAP_BASE}`, "export")];
}

function examine(program: Program): Contract {
  const { module } = program;
  const importsMemory = module.imports.some(isHostMemory);
  const pages = importsMemory ? 0 : HOST_MEMORY.minimum + (module.memories[0]?.minimum ?? 0);
  return {
    obstacle: obstaclesOf(module, program)[0],
    heapBase: heapBaseOf(module) ?? 0,
    importsMemory,
    work: WORK.call + (module.bytes.length + (module.tables[0]?.minimum ?? 0)) * WORK.byte + pages * WORK.page,
  };
}

function isHostMemory({ module, name }: Import): boolean {
  return module === "env" && name === "memory";
}

function heapBaseOf({ exports, globals }: Module): number | undefined {
  const found = exports.get(HEAP_BASE);
  const global = found?.kind === "global" ? globals[found.index] : undefined;
  return global?.type === "i32" ? global.initial?.index : undefined;
}

function importProblem(wanted: Import, module: Module): string | undefined {
  const subject = `import ${quote(wanted.name)} of ${quote(wanted.module)}`;
  if (isHostMemory(wanted) && wanted.kind === "memory") {
    const { minimum, maximum = Infinity } = module.memories[wanted.index] ?? HOST_MEMORY;
    if (minimum <= HOST_MEMORY.minimum && maximum >= HOST_MEMORY.maximum) return undefined;
    return `${subject}: the host's memory has 2 to 16 pages. Link with --initial-memory=131072 --max-memory=1048576`;
  }
  const functions = IMPORTS.get(wanted.module);
  const offered = functions?.get(wanted.name);
  if (!offered || wanted.kind !== "function") {
    // A suggestion takes time, and a module can have very many imports.
    const advice = functions && wanted.index < 100 && !offered ? suggest(wanted.name, functions.keys()) : "";
    return `${subject}: the host has no such ${wanted.kind}.${advice}`;
  }
  const declared = module.functions[wanted.index]?.type;
  if (!declared || sameFunctionType(declared, offered.type)) return undefined;
  const advice = offered.type.results.length > declared.results.length ? ". Build with multi-value results" : "";
  return `${subject} has the type ${describeFunctionType(offered.type)}, not ${describeFunctionType(declared)}${advice}`;
}
