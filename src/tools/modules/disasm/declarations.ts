// All of a module's text but its functions.
import { encodeUtf8, toByteString } from "../../../common/bytes.ts";
import type { Constant, DataSegment, ElementSegment, ExternalKind, Module, Size } from "../../../decode/index.ts";
import { instructionText, typeText } from "./operands.ts";

const KEYWORDS: Record<ExternalKind, string> = { function: "func", table: "table", memory: "memory", global: "global" };

export function declarationsBefore(module: Module): string[] {
  const defined = (kind: ExternalKind, all: readonly unknown[]): string[] =>
    [...all.keys()]
      .slice(module.imports.filter((each) => each.kind === kind).length)
      .map((index) => declaration(kind, index, module));
  return [
    ...module.imports.map(({ module: from, name, kind, index }) => {
      return `(import ${nameText(from)} ${nameText(name)} ${declaration(kind, index, module)})`;
    }),
    ...defined("table", module.tables),
    ...defined("memory", module.memories),
    ...defined("global", module.globals),
    ...[...module.exports.values()].map(({ name, kind, index }) => {
      return `(export ${nameText(name)} (${KEYWORDS[kind]} ${index}))`;
    }),
    ...(module.start === undefined ? [] : [`(start ${module.start})`]),
  ];
}

export function declarationsAfter(module: Module): string[] {
  return [
    ...module.elements.map((segment) => elementText(segment, module)),
    ...module.data.map((segment) => dataText(segment, module)),
  ];
}

function declaration(kind: ExternalKind, index: number, module: Module): string {
  return `(${[KEYWORDS[kind], `(;${index};)`, ...detailsOf(kind, index, module)].join(" ")})`;
}

function detailsOf(kind: ExternalKind, index: number, module: Module): (string | number)[] {
  const sizes = ({ minimum, maximum }: Size): number[] => (maximum === undefined ? [minimum] : [minimum, maximum]);
  if (kind === "function") return typeText(module.functions[index].type);
  if (kind === "table") return [...sizes(module.tables[index]), module.tables[index].element];
  if (kind === "memory") return sizes(module.memories[index]);
  const { type, mutable, initial } = module.globals[index];
  return [mutable ? `(mut ${type})` : type, ...constantText(initial, module)];
}

function elementText({ type, items, mode, table, offset }: ElementSegment, module: Module): string {
  const place = mode === "declarative" ? ["declare"] : table === 0 ? [] : [`(table ${table})`];
  const list = items.every(({ operator }) => operator.name === "ref.func")
    ? ["func", ...items.map(({ index }) => index)]
    : [type, ...items.flatMap((item) => constantText(item, module))];
  return `(${["elem", ...place, ...constantText(offset, module), ...list].join(" ")})`;
}

function dataText({ start, end, offset }: DataSegment, module: Module): string {
  return `(${["data", ...constantText(offset, module), bytesText(module.bytes.subarray(start, end))].join(" ")})`;
}

function constantText(constant: Constant | undefined, module: Module): string[] {
  return constant ? [`(${instructionText(constant, module)})`] : [];
}

function nameText(name: string): string {
  return bytesText(encodeUtf8(name));
}

function bytesText(bytes: Uint8Array): string {
  const escape = (character: string): string => `\\${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${toByteString(bytes).replace(/[^ -~]|["\\]/g, escape)}"`;
}
