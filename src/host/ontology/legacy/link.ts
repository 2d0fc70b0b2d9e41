import { quote, suggest } from "../../../common/text.ts";
import {
  describeFunctionType,
  sameFunctionType,
  type FunctionType,
  type Import,
  type Module,
} from "../../../decode/index.ts";
import {
  Global,
  Memory,
  resultWords,
  Table,
  trap,
  wordCount,
  type External,
  type HostFunction,
  type Instance,
  type Linker,
  type Program,
  type FirstWord,
  type Word,
} from "../../../machine/index.ts";
import { IMPORT_MODULE } from "../rules.ts";
import type { LegacyFrame } from "./frame.ts";
import { HELPERS } from "./helpers.ts";
import { LEGACY_IMPORTS } from "./imports.ts";
import { laterImport } from "./late-april.ts";
import { layoutOf, offsetOf } from "./layout.ts";

export type LegacyImport = HostFunction<LegacyFrame>;

const UNSUPPLIED = /^ONT_(Block|BlockChain|Header|Transaction|Attribute)_|^(ONT_)?MarshalN|^ONT_Runtime_CheckSig$/;
const BASES = new Set(["memoryBase", "tableBase"]);

/** The VM's own names come before an embedder's, and those before the helpers, which an embedder may have supplied. */
export function createLegacyLinker(embedded: ReadonlyMap<string, LegacyImport>): Linker<LegacyFrame> {
  return (wanted, program) => {
    if (wanted.module !== IMPORT_MODULE) return undefined;
    if (wanted.kind !== "function") return supply(wanted, program);
    const offered = offer(wanted.name, program.module, embedded);
    return adapt(wanted.name, offered, program.module.functions[wanted.index].type);
  };
}

/** The VM links any function, so one that it lacks or that has another type is no reason to refuse a module. */
export function importWarnings(module: Module, embedded: ReadonlyMap<string, LegacyImport>): string[] {
  return module.imports.flatMap(({ kind, name, index }) => {
    if (kind !== "function") return [];
    const offered = offer(name, module, embedded);
    if (!offered && UNSUPPLIED.test(name)) {
      return `Tollway does not supply the import ${quote(name)} of the node of 2018, so a call of it traps`;
    }
    if (!offered) {
      return `there is no import ${quote(name)}, so a call of it traps.${suggest(name, [...LEGACY_IMPORTS.keys(), ...HELPERS.keys()])}`;
    }
    const { type } = module.functions[index];
    const declared = `the module declares the import ${quote(name)} as ${describeFunctionType(type)}`;
    const count = offered.type.parameters.length;
    if (type.parameters.length !== count)
      return `${declared}, but it takes ${count} parameter(s), so a call of it traps`;
    const hasFloats = [...type.parameters, ...type.results].some((each) => each.startsWith("f"));
    const isMistyped =
      (hasFloats && !sameFunctionType(type, offered.type)) || type.results.length > offered.type.results.length;
    return isMistyped ? `${declared}, but its type is ${describeFunctionType(offered.type)}` : [];
  });
}

function offer(name: string, module: Module, embedded: ReadonlyMap<string, LegacyImport>): LegacyImport | undefined {
  return laterImport(name, module, embedded) ?? LEGACY_IMPORTS.get(name) ?? embedded.get(name) ?? HELPERS.get(name);
}

function supply({ kind, name, index }: Import, { module, rules }: Program): External<LegacyFrame> | undefined {
  if (kind === "memory") return new Memory(module.memories[index], module.growsMemory ? rules.limits.memoryPages : 0);
  if (kind === "global")
    return BASES.has(name) ? new Global({ type: "i32", mutable: false }, [layoutOf(module).base]) : undefined;
  const minimum = Math.min(neededElements(module), rules.limits.tableElements);
  return new Table({ ...module.tables[index], minimum }, minimum);
}

/** A side module declares a table for its own elements alone, and puts them at `tableBase`. */
function neededElements(module: Module): number {
  const { base } = layoutOf(module);
  return module.elements.reduce(
    (most, { offset, items }) => Math.max(most, offsetOf(offset, base) + items.length),
    module.tables[0].minimum,
  );
}

/**
 * The VM checks no signatures: it passes each value in 64 bits, and delivers a result only if one is declared
 * (`VM.doCall`). An
 * import that it lacks, or that has the wrong number of parameters, fails only when it is called.
 */
function adapt(name: string, offered: LegacyImport | undefined, type: FunctionType): LegacyImport {
  if (!offered) return { type, call: () => trap(`there is no import ${quote(name)}`) };
  if (sameFunctionType(offered.type, type)) return offered;
  const count = offered.type.parameters.length;
  if (count !== type.parameters.length) {
    return { type, call: () => trap(`the import ${quote(name)} takes ${count} parameter(s)`) };
  }
  const sources = wordSources(type, offered.type);
  const convert = (words: Word[]): Word[] => sources.map((source) => (source < 0 ? 0 : words[source]));
  const givesHighWord = offered.type.results.some((result) => wordCount(result) === 2);
  const deliver = (result: FirstWord): Word => {
    if (!givesHighWord) resultWords[1] = 0;
    return result ?? 0;
  };
  const { call, task } = offered;
  if (call) return { type, call: (caller, ...words) => deliver(call(caller, ...convert(words))) };
  return {
    type,
    *task(caller: Instance<LegacyFrame>, ...words: Word[]) {
      return deliver(yield* task(caller, ...convert(words)));
    },
  };
}

/** For each word that the import takes, which of the declared words it is, or -1 for a high word of zero. */
function wordSources(declared: FunctionType, taken: FunctionType): number[] {
  let next = 0;
  return declared.parameters.flatMap((type, index) => {
    const pair = [next, wordCount(type) === 2 ? next + 1 : -1];
    next += wordCount(type);
    return pair.slice(0, wordCount(taken.parameters[index]));
  });
}
