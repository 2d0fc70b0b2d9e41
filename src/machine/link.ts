import { InputError } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import { describeFunctionType, sameFunctionType, type Import, type Module, type Size } from "../decode/index.ts";
import { Callable, type HostFunction } from "./callable.ts";
import { Global } from "./global.ts";
import { Memory } from "./memory.ts";
import type { Program } from "./program.ts";
import { Table } from "./table.ts";

export type External<Context = unknown> = HostFunction<Context> | Callable | Memory | Table | Global;

/** Supplies an import, or undefined if it has none. It is asked again for each new instance. */
export type Linker<Context = unknown> = (wanted: Import, program: Program) => External<Context> | undefined;

export class LinkError extends InputError {
  override readonly name = "LinkError";
}

/** @throws LinkError when the import is missing, or is not of the kind and type that the module asks for. */
export function link(wanted: Import, program: Program, linker: Linker): External {
  const external = linker(wanted, program);
  const problem = external ? mismatch(wanted, program.module, external) : "there is no such import";
  if (external && !problem) return external;
  throw new LinkError(`cannot link ${wanted.kind} ${quote(wanted.name)} of ${quote(wanted.module)}: ${problem}`);
}

function mismatch({ kind, index }: Import, module: Module, external: External): string | undefined {
  if (external instanceof Memory) {
    return kind === "memory" ? sizeMismatch(module.memories[index], external.pages, external.type) : "it is a memory";
  }
  if (external instanceof Table) {
    if (kind !== "table") return "it is a table";
    if (external.type.element !== module.tables[index].element) return `it holds ${external.type.element}`;
    return sizeMismatch(module.tables[index], external.elements.length, external.type);
  }
  if (external instanceof Global) {
    const { type, mutable } = external.type;
    const fits = kind === "global" && type === module.globals[index].type && mutable === module.globals[index].mutable;
    return fits ? undefined : `it is ${mutable ? "a mutable" : "an immutable"} global of type ${type}`;
  }
  if (kind !== "function") return "it is a function";
  const { type } = module.functions[index];
  if (sameFunctionType(type, external.type)) return undefined;
  return `the module declares ${describeFunctionType(type)}, but its type is ${describeFunctionType(external.type)}`;
}

function sizeMismatch(wanted: Size, current: number, { maximum }: Size): string | undefined {
  if (current < wanted.minimum) return `its size is ${current}, and the module needs ${wanted.minimum}`;
  if ((maximum ?? Infinity) <= (wanted.maximum ?? Infinity)) return undefined;
  return `its maximum is ${maximum ?? "open"}, and the module allows ${wanted.maximum}`;
}
