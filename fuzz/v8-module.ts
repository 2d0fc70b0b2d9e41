import { readBody, SECTIONS, type ExternalKind, type FunctionBody, type Module } from "../src/decode/index.ts";
import { Encoder, HEADER, KIND_CODES, TYPE_CODES } from "../spec-tests/encoder.ts";

const [EXPORT, START, CODE] = [7, 8, 10];
const MAY_MAKE_NAN = /^f\d\d\.(add|sub|mul|div|min|max|ceil|floor|trunc|nearest|sqrt|demote_f64|promote_f32)$/;
const CANONICAL_NANS = { f32: [0x7fc00000], f64: [0, 0x7ff80000] };

/**
 * The module as V8 gets it. Every NaN from arithmetic is made canonical, where the specification leaves the bits open.
 * All of its state is exported, under names like `global2`, and the start function is left to the caller.
 */
export function prepareForV8(module: Module): Uint8Array<ArrayBuffer> {
  const out = new Encoder().raw(HEADER);
  for (const { id } of SECTIONS) {
    const section = module.sections.find((candidate) => candidate.id === id);
    if (id === EXPORT) writeExports(out, module);
    else if (id === CODE) writeCode(out, module);
    else if (section && id !== START) out.raw(module.bytes, section.start, section.end);
  }
  return Uint8Array.from(out.bytes);
}

function writeExports(out: Encoder, { exports, start, memories, tables, globals }: Module): void {
  const all = (kind: ExternalKind, items: unknown[]) => items.map((_, index) => [kind, index] as const);
  const functions = new Set([...exports.values()].filter(({ kind }) => kind === "function").map(({ index }) => index));
  if (start !== undefined) functions.add(start);
  const things = [
    ...[...functions].map((index) => ["function", index] as const),
    ...all("memory", memories),
    ...all("table", tables),
    ...all("global", globals),
  ];
  out.section(EXPORT, things, (section, [kind, index]) =>
    section
      .name(kind + index)
      .add(KIND_CODES[kind])
      .unsigned(index),
  );
}

function writeCode(out: Encoder, module: Module): void {
  const defined = module.functions.filter(({ body }) => body);
  out.section(CODE, defined, (section, { type, body }) => {
    section.sized(rewrite(module, body as FunctionBody, type.parameters.length));
  });
}

function rewrite(module: Module, body: FunctionBody, parameterCount: number): number[] {
  const code = new Encoder();
  const locals = [...body.locals, { count: 1, type: "f32" as const }, { count: 1, type: "f64" as const }];
  code.vector(locals, ({ count, type }) => code.unsigned(count).add(TYPE_CODES[type]));
  let copied = body.start;
  for (const { operator, position } of readBody(module, body)) {
    if (operator.features.length === 0 || !MAY_MAKE_NAN.test(operator.name)) continue;
    const type = operator.name.startsWith("f32") ? "f32" : "f64";
    const spare = parameterCount + body.localCount + (type === "f32" ? 0 : 1);
    code.raw(module.bytes, copied, (copied = position + 1));
    code.op("local.tee", spare).constant(type, CANONICAL_NANS[type]);
    code.op("local.get", spare).op("local.get", spare).op(`${type}.eq`).op("select");
  }
  return code.raw(module.bytes, copied, body.end).bytes;
}
