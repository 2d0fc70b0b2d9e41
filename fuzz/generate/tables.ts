import type { ValueType } from "../../src/decode/index.ts";
import type { Body, Production } from "./body.ts";

function tableOf(body: Body, type: ValueType): number {
  return type === "externref" ? 1 : body.random.pick([0, 2, 2]);
}

function small(body: Body, bound: number): Body {
  return body.i32(body.dares() ? body.random.between(-1, 14) : body.random.below(bound));
}

function change(body: Body): void {
  const table = body.random.below(body.plan.tables.length);
  const { element } = body.plan.tables[table];
  const shape = body.random.below(3);
  if (shape === 0) small(body, 8).expression(element).op("table.set", table);
  else if (shape === 1) small(small(body, 5).expression(element), 4).op("table.fill", table);
  else small(body.expression(element), 4).op("table.grow", table).consume(["i32"]);
}

/** Passive segment `n` has the type of table `n`. */
function bulk(body: Body): void {
  const { tables, features } = body.plan;
  const target = body.random.below(tables.length);
  const source = features.referenceTypes ? tableOf(body, tables[target].element) : 0;
  const shape = body.random.below(5);
  if (shape === 0) body.op("elem.drop", source);
  else if (shape < 3) small(small(small(body, 5), 5), 4).op("table.copy", target, source);
  else small(small(small(body, 5), 2), 3).op("table.init", source, target);
}

export const TABLE_EXPRESSIONS: readonly Production[] = [
  {
    weight: 2,
    types: ["funcref", "externref"],
    write: (body, type) => small(body, 8).op("table.get", tableOf(body, type)),
  },
  { weight: 3, types: ["funcref"], write: (body) => body.op("ref.func", body.random.pick(body.plan.slots)) },
  {
    weight: 1,
    types: ["i32"],
    needs: "referenceTypes",
    write: (body) => body.expression(body.random.pick(["funcref", "externref"] as const)).op("ref.is_null"),
  },
  { weight: 1, types: ["i32"], needs: "referenceTypes", write: (body) => body.op("table.size", body.random.below(3)) },
];

export const TABLE_STATEMENTS: readonly Production[] = [
  { weight: 3, needs: "referenceTypes", write: change },
  { weight: 1, needs: "bulkMemory", write: bulk },
];
