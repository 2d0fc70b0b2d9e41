import { PAGE_BYTES, type Features, type ValueType } from "../../src/decode/index.ts";
import { Encoder, HEADER, KIND_CODES, TYPE_CODES } from "../../spec-tests/encoder.ts";
import { randomNumber } from "../numbers.ts";
import type { Random } from "../random.ts";
import { ARITHMETIC } from "./arithmetic.ts";
import { Body, type Grammar, type Production } from "./body.ts";
import { CALL_EXPRESSIONS, CALL_STATEMENTS, recurse } from "./calls.ts";
import { CONTROL_EXPRESSIONS, CONTROL_STATEMENTS } from "./control.ts";
import { edgeCases } from "./edges.ts";
import { EXTREMES } from "./extremes.ts";
import { MEMORY_EXPRESSIONS, MEMORY_STATEMENTS, wrappingAccess } from "./memory.ts";
import { FUEL, Plan } from "./plan.ts";
import { TABLE_EXPRESSIONS, TABLE_STATEMENTS } from "./tables.ts";
import { keepEvidence, VARIABLE_EXPRESSIONS, VARIABLE_STATEMENTS } from "./variables.ts";

const EXPRESSIONS = [
  VARIABLE_EXPRESSIONS,
  ARITHMETIC,
  MEMORY_EXPRESSIONS,
  TABLE_EXPRESSIONS,
  CONTROL_EXPRESSIONS,
  CALL_EXPRESSIONS,
].flat();
const STATEMENTS = [
  VARIABLE_STATEMENTS,
  MEMORY_STATEMENTS,
  TABLE_STATEMENTS,
  CONTROL_STATEMENTS,
  CALL_STATEMENTS,
].flat();
const FUELS = [1, 2, 3, 4, 5, 18, 19, 20, 199, 200, 1023, 1024, -1];

/** A valid module that uses only the given features. Its imports are those of host.ts. */
export function generateModule(random: Random, features: Features): Uint8Array {
  const plan = new Plan(random, features);
  const grammar = { expressions: drawProductions(plan, EXPRESSIONS), statements: drawProductions(plan, STATEMENTS) };
  const first = plan.imports.length;
  const bodies = plan.functions.slice(first).map((_, offset) => writeBody(plan, grammar, first + offset));
  const out = new Encoder().raw(HEADER);
  writeDeclarations(out, plan, bodies);
  writeElements(out, plan);
  if (features.bulkMemory) out.add(12).sized([plan.dataCount]);
  out.section(10, bodies, (section, { locals, type, bytes }) => {
    const code = new Encoder();
    code.vector(locals.slice(type.parameters.length), (local) => code.add(1).add(TYPE_CODES[local]));
    section.sized(code.raw(bytes).bytes);
  });
  writeData(out, plan);
  return Uint8Array.from(out.bytes);
}

/** Each module leaves some productions out and favours others, which finds more than one even mix does. */
function drawProductions({ random, features }: Plan, productions: readonly Production[]): Production[] {
  const drawn = [productions[0]];
  for (const production of productions) {
    if (production.needs && !features[production.needs]) continue;
    for (let left = production.weight * random.pick([0, 1, 1, 3]); left > 0; left--) drawn.push(production);
  }
  return drawn;
}

function writeBody(plan: Plan, grammar: Grammar, index: number): Body {
  const { random } = plan;
  const isExtreme = random.chance(0.015);
  const size = random.chance(0.001) ? random.between(8_000, 30_000) : random.between(20, 220);
  const body = new Body(plan, grammar, index, isExtreme ? size + 1500 : size);
  for (const type of plan.someTypes(3)) body.randomConstant(type).op("local.set", body.variable(type));
  if (random.chance(0.08)) recurse(body);
  if (isExtreme) random.pick(EXTREMES)(body);
  while (body.bytes.length < size) {
    // In a block of its own, a statement's branches skip less of what follows.
    if (size > 1000) body.open("block", { parameters: [], results: [] }).statements(6).close();
    else body.statement();
  }
  if (random.chance(0.3)) edgeCases(body);
  for (const type of plan.someTypes(4)) keepEvidence(body, body.variable(type));
  if (random.chance(0.03)) wrappingAccess(body);
  return body.values(body.type.results).close();
}

function writeDeclarations(out: Encoder, plan: Plan, bodies: readonly Body[]): void {
  const { random } = plan;
  const typeIndexes = plan.functions.map((type) => plan.typeIndex(type));
  const codes = (types: readonly ValueType[]): number[] => types.map((type) => TYPE_CODES[type]);
  out.section(1, plan.types, (section, type) =>
    section.add(0x60).sized(codes(type.parameters)).sized(codes(type.results)),
  );
  out.section(2, plan.imports, (section, { name }, index) => {
    section.name("host").name(name).add(KIND_CODES.function).unsigned(typeIndexes[index]);
  });
  out.section(3, bodies, (section, { index }) => section.unsigned(typeIndexes[index]));
  out.section(4, plan.tables, (section, { element, minimum, maximum }) => {
    section.raw([TYPE_CODES[element], 1, minimum, maximum as number]);
  });
  out.section(5, [plan.pages], (section, pages) => section.raw([1, pages, pages + random.pick([0, 1, 2, 5])]));
  out.section(6, plan.globals, (section, { type, mutable }, index) => {
    const words = index === FUEL ? [random.pick(FUELS)] : randomNumber(random, type, true);
    section
      .raw([TYPE_CODES[type], mutable ? 1 : 0])
      .constant(type, words)
      .op("end");
  });
  const exported = [...bodies.map(({ index }) => index), ...(random.chance(0.03) ? [0] : [])];
  out.section(7, exported, (section, index) => section.name(`f${index}`).add(KIND_CODES.function).unsigned(index));
  const start = bodies.find(({ type }) => type.parameters.length + type.results.length === 0);
  if (start && plan.features.startFunction) out.add(8).sized([start.index]);
}

/** The passive segments come first, and then the one that fills table 0. */
function writeElements(out: Encoder, { random, passiveElements, slots }: Plan): void {
  out.section(9, [...passiveElements, undefined], (section, type) => {
    if (type === undefined) section.add(0).i32(0).op("end").sized(slots);
    else if (type === "funcref") section.raw([1, 0]).sized(random.list(3, 5, () => random.pick(slots)));
    else section.raw([5, TYPE_CODES[type]]).vector([type, type, type], () => section.constant(type, []).op("end"));
  });
}

function writeData(out: Encoder, { random, dataCount, pages }: Plan): void {
  const segments = random.list(dataCount, dataCount, () => random.list(64, 72, () => random.word() & 0xff));
  out.section(11, segments, (section, bytes, index) => {
    if (index > 0) return void section.add(1).sized(bytes);
    const address = pages === 0 ? 0 : random.pick([0, 0, 0, 1000, 2040, pages * PAGE_BYTES - bytes.length]);
    section
      .add(0)
      .i32(address)
      .op("end")
      .sized(pages === 0 ? [] : bytes);
  });
}
