// The instructions that are priced by size while they run. Their arguments are words.
import { priceOf, type SizedOperator } from "../meter/index.ts";
import { Trap } from "./halt.ts";
import type { Instance } from "./instance.ts";
import { gas } from "./registers.ts";
import type { Word } from "./words.ts";

const ADDRESSABLE_PAGES = 65_536;

/** Pays for an operation, and tells whether it can go ahead. */
function pay(instance: Instance, operator: SizedOperator, size: number, willSucceed: boolean): boolean {
  const price = instance.program.metered.tariff.sizePrices[operator];
  if (!price) return willSucceed;
  const cost = priceOf(size >>> 0, price);
  if (willSucceed || price.onFailure === "charged") gas.charge(cost);
  else if (price.onFailure === "required" && !isUnthinkable(operator, size >>> 0)) gas.require(cost);
  return willSucceed;
}

function isUnthinkable(operator: SizedOperator, size: number): boolean {
  return operator === "memory.grow" && size > ADDRESSABLE_PAGES;
}

function liesWithin(start: number, count: number, length: number): boolean {
  return (start >>> 0) + (count >>> 0) <= length;
}

export function growMemory(instance: Instance, pages: number): number {
  const { memory } = instance;
  const before = memory.pages;
  if (!pay(instance, "memory.grow", pages, memory.canGrow(pages >>> 0))) return -1;
  memory.grow(pages);
  return before;
}

export function fillMemory(instance: Instance, address: number, value: number, length: number): void {
  pay(instance, "memory.fill", length, instance.memory.holds(address, length));
  instance.memory.fill(address, value, length);
}

export function copyMemory(instance: Instance, target: number, source: number, length: number): void {
  const { memory } = instance;
  pay(instance, "memory.copy", length, memory.holds(target, length) && memory.holds(source, length));
  memory.copy(target, source, length);
}

export function initMemory(instance: Instance, segment: number, target: number, source: number, length: number): void {
  const bytes = instance.dataSegment(segment);
  const fits = instance.memory.holds(target, length) && liesWithin(source, length, bytes.length);
  if (!pay(instance, "memory.init", length, fits)) throw new Trap("memory");
  instance.memory.write(target, bytes, source, length);
}

export function growTable(instance: Instance, tableIndex: number, value: Word, count: number): number {
  const table = instance.tables[tableIndex];
  const before = table.elements.length;
  // The limit holds for all tables together, as it does for their sizes at the start.
  const total = instance.tables.reduce((sum, { elements }) => sum + elements.length, count >>> 0);
  const fits = table.canGrow(count >>> 0) && (count === 0 || total <= instance.program.rules.limits.tableElements);
  if (!pay(instance, "table.grow", count, fits)) return -1;
  table.grow(count, value);
  return before;
}

export function fillTable(instance: Instance, tableIndex: number, start: number, value: Word, count: number): void {
  const table = instance.tables[tableIndex];
  pay(instance, "table.fill", count, table.holds(start, count));
  table.fill(start, value, count);
}

export function copyTable(
  instance: Instance,
  targetIndex: number,
  sourceIndex: number,
  target: number,
  source: number,
  count: number,
): void {
  const [to, from] = [instance.tables[targetIndex], instance.tables[sourceIndex]];
  if (!pay(instance, "table.copy", count, to.holds(target, count) && from.holds(source, count)))
    throw new Trap("table");
  to.write(target, from.elements.slice(source, source + count));
}

export function initTable(
  instance: Instance,
  segment: number,
  tableIndex: number,
  target: number,
  source: number,
  count: number,
): void {
  const [table, items] = [instance.tables[tableIndex], instance.elementSegment(segment)];
  const fits = table.holds(target, count) && liesWithin(source, count, items.length);
  if (!pay(instance, "table.init", count, fits)) throw new Trap("table");
  const references = items.slice(source, source + count).map((item) => instance.evaluate(item)[0]);
  table.write(target, references);
}
