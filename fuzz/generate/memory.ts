import { OPERATORS, PAGE_BYTES, type Operator, type ValueType } from "../../src/decode/index.ts";
import { BLOCK_BYTES } from "../../src/machine/index.ts";
import { condition, NUMBERS, pickOperator } from "./arithmetic.ts";
import type { Body, Production } from "./body.ts";
import { conceal } from "./variables.ts";

const ACCESSES = OPERATORS.filter(({ accessBytes }) => accessBytes > 0);
const STORES = ACCESSES.filter(({ name }) => name.includes("store"));
const LOADS = new Map(NUMBERS.map((type) => [type, ACCESSES.filter(({ name }) => name.startsWith(`${type}.load`))]));
const HUGE_OFFSETS = [PAGE_BYTES - 4, PAGE_BYTES, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 8, 2 ** 32 - 1];

const valueTypeOf = ({ name }: Operator): ValueType => name.slice(0, 3) as ValueType;

/** In the first bytes, at the edge of a block, or at the end of memory as it is or will be. */
function plainAddress(body: Body): Body {
  const { random, plan } = body;
  if (body.dares()) {
    const shape = random.below(4);
    if (shape === 0) return body.expression("i32");
    if (shape === 1) return body.i32(-random.between(1, 40));
    if (shape === 2) return body.i32((plan.pages + random.below(2)) * PAGE_BYTES - random.below(40));
  } else if (random.chance(0.9)) {
    if (random.chance(0.3))
      return body
        .expression("i32")
        .i32(random.pick([63, 63, 0x3fff]))
        .op("i32.and");
    return body.i32(random.chance(0.6) ? random.below(48) : random.between(1, 9) * BLOCK_BYTES - random.below(24));
  }
  const margin = random.below(40) + (body.dares() ? 0 : 4 * BLOCK_BYTES);
  return body.op("memory.size", 0).i32(16).op("i32.shl").i32(margin).op("i32.sub");
}

function address(body: Body): Body {
  return body.random.chance(0.4) ? conceal(plainAddress(body), "i32") : plainAddress(body);
}

/** An access that must trap, though its base and offset add up to a small number in 32 bits. */
export function wrappingAccess(body: Body): void {
  const { random } = body;
  const operator = pickOperator(body, ACCESSES);
  const [small, isBaseHuge] = [random.between(1, 40), random.chance(0.5)];
  conceal(body.i32(isBaseHuge ? -small : small + random.below(9)), "i32");
  if (!isBaseHuge && random.chance(0.7)) body.i32(63).op("i32.and");
  if (STORES.includes(operator)) body.leaf(valueTypeOf(operator));
  body.op(operator.name, 0, isBaseHuge ? small + random.below(9) : 2 ** 32 - small);
  if (!STORES.includes(operator)) body.consume([valueTypeOf(operator)]);
}

function access(body: Body, { name, accessBytes }: Operator): void {
  const { random } = body;
  const near = random.pick([0, random.below(24), random.below(4) * 8]);
  const far = random.between(1, 3) * BLOCK_BYTES - random.between(-8, 16);
  const offset = random.chance(body.plan.danger / 4) ? random.pick(HUGE_OFFSETS) : random.chance(0.15) ? far : near;
  body.op(name, random.between(0, Math.log2(accessBytes)), offset);
}

function store(body: Body): void {
  const operator = pickOperator(body, STORES);
  access(address(body).expression(valueTypeOf(operator)), operator);
}

function load(body: Body, type: ValueType): void {
  access(address(body), body.random.pick(LOADS.get(type) as Operator[]));
}

function grow(body: Body): Body {
  return body.i32(body.random.pick([0, 1, 1, 1, 2, 3, 65_536, 65_537, -1])).op("memory.grow", 0);
}

/** Loads and stores off one base, between which the base may move and the memory may grow. */
function accessRun(body: Body): void {
  const { random } = body;
  const base = body.dares() ? body.variable("i32") : body.newLocal("i32");
  address(body).op("local.set", base);
  for (let left = random.between(2, 8); left > 0; left--) {
    const shape = random.below(16);
    if (shape === 0) address(body).op("local.set", base);
    else if (shape === 1) moveBase(body, base).op("drop");
    else if (shape === 2) grow(body).op("drop");
    else if (shape === 3) body.statement();
    else if (shape < 6) accessOnCondition(body, base);
    else accessOffBase(body, base);
  }
}

function moveBase(body: Body, base: number): Body {
  const step = body.random.pick([1, 8, 1000, 2 * BLOCK_BYTES, body.dares() ? -16 : 16]);
  return body.op("local.get", base).i32(step).op("i32.add").op("local.tee", base);
}

function accessOnCondition(body: Body, base: number): void {
  condition(body).open("if", { parameters: [], results: [] });
  if (body.random.chance(0.3)) moveBase(body, base).op("drop");
  else accessOffBase(body, base);
  body.close();
}

function accessOffBase(body: Body, base: number): void {
  const operator = pickOperator(body, body.random.chance(0.4) ? STORES : ACCESSES);
  const type = valueTypeOf(operator);
  body.op("local.get", base);
  if (body.random.chance(0.1)) body.i32(body.random.between(body.dares() ? -32 : 0, 32)).op("i32.add");
  if (!STORES.includes(operator)) {
    access(body, operator);
    body.consume([type]);
    return;
  }
  if (body.random.chance(0.1)) moveBase(body, base).op("drop");
  if (body.random.chance(0.3)) access(body.op("local.get", base), body.random.pick(LOADS.get(type) as Operator[]));
  else body.leaf(type);
  access(body, operator);
}

/** A load that is still on the stack when its address is written. */
function loadThenStore(body: Body, type: ValueType): void {
  const at = body.random.below(40);
  const operator = pickOperator(body, STORES);
  body.i32(at).op(`${type}.load`, 0, 0);
  body.i32(at).expression(valueTypeOf(operator)).op(operator.name, 0, 0);
}

function length(body: Body, most: number): Body {
  return body.dares() ? body.expression("i32") : body.i32(body.random.below(body.random.pick([9, most])));
}

function bulk(body: Body): void {
  const segment = body.dares() ? 0 : body.random.between(1, body.plan.dataCount - 1);
  const shape = body.random.below(7);
  if (shape < 2) length(address(body).expression("i32"), 3 * BLOCK_BYTES).op("memory.fill", 0);
  else if (shape < 4) length(address(address(body)), 3 * BLOCK_BYTES).op("memory.copy", 0, 0);
  else if (shape < 6) length(length(address(body), 9), 56).op("memory.init", segment, 0);
  else body.op("data.drop", segment);
}

export const MEMORY_EXPRESSIONS: readonly Production[] = [
  { weight: 4, types: NUMBERS, write: load },
  { weight: 1, types: NUMBERS, write: loadThenStore },
  { weight: 1, types: ["i32"], write: (body) => (body.random.chance(0.5) ? grow(body) : body.op("memory.size", 0)) },
];

export const MEMORY_STATEMENTS: readonly Production[] = [
  { weight: 5, write: store },
  { weight: 3, write: accessRun },
  { weight: 2, needs: "bulkMemory", write: bulk },
];
