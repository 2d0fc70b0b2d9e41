// The instructions that read or change an instance's memory, tables and segments.
import {
  copyMemory,
  copyTable,
  fillMemory,
  fillTable,
  growMemory,
  growTable,
  initMemory,
  initTable,
  type Instance,
} from "../machine/index.ts";
import type { ByOperator, Value } from "./values.ts";

export type Load = (view: DataView, address: number) => Value;
export type Store = (view: DataView, address: number, value: never) => void;

export const LOADS = {
  "i32.load": (view, address) => view.getInt32(address, true),
  "i64.load": (view, address) => view.getBigInt64(address, true),
  "f32.load": (view, address) => view.getInt32(address, true),
  "f64.load": (view, address) => view.getBigInt64(address, true),
  "i32.load8_s": (view, address) => view.getInt8(address),
  "i32.load8_u": (view, address) => view.getUint8(address),
  "i32.load16_s": (view, address) => view.getInt16(address, true),
  "i32.load16_u": (view, address) => view.getUint16(address, true),
  "i64.load8_s": (view, address) => BigInt(view.getInt8(address)),
  "i64.load8_u": (view, address) => BigInt(view.getUint8(address)),
  "i64.load16_s": (view, address) => BigInt(view.getInt16(address, true)),
  "i64.load16_u": (view, address) => BigInt(view.getUint16(address, true)),
  "i64.load32_s": (view, address) => BigInt(view.getInt32(address, true)),
  "i64.load32_u": (view, address) => BigInt(view.getUint32(address, true)),
} satisfies ByOperator<Load>;

export const STORES = {
  "i32.store": (view, address, value: number) => view.setInt32(address, value, true),
  "i64.store": (view, address, value: bigint) => view.setBigInt64(address, value, true),
  "f32.store": (view, address, value: number) => view.setInt32(address, value, true),
  "f64.store": (view, address, value: bigint) => view.setBigInt64(address, value, true),
  "i32.store8": (view, address, value: number) => view.setInt8(address, value),
  "i32.store16": (view, address, value: number) => view.setInt16(address, value, true),
  "i64.store8": (view, address, value: bigint) => view.setInt8(address, Number(value & 0xffn)),
  "i64.store16": (view, address, value: bigint) => view.setInt16(address, Number(value & 0xffffn), true),
  "i64.store32": (view, address, value: bigint) => view.setInt32(address, Number(value & 0xffffffffn), true),
} satisfies ByOperator<Store>;

/** Takes the instruction's two immediates and up to three operands. A reference passes as if it were a number. */
export type Effect = (instance: Instance, index: number, second: number, a: number, b: number, c: number) => Value;

export const EFFECTS = {
  "memory.size": (instance) => instance.memory.pages,
  "memory.grow": (instance, _index, _second, pages) => growMemory(instance, pages),
  "memory.fill": (instance, _index, _second, at, byte, length) => fillMemory(instance, at, byte, length),
  "memory.copy": (instance, _index, _second, to, from, length) => copyMemory(instance, to, from, length),
  "memory.init": (instance, data, _second, to, from, length) => initMemory(instance, data, to, from, length),
  "data.drop": (instance, segment) => instance.droppedData.add(segment),
  "table.get": (instance, table, _second, at) => instance.tables[table].get(at),
  "table.set": (instance, table, _second, at, value) => instance.tables[table].set(at, value),
  "table.size": (instance, table) => instance.tables[table].elements.length,
  "table.grow": (instance, table, _second, value, count) => growTable(instance, table, value, count),
  "table.fill": (instance, table, _second, at, value, count) => fillTable(instance, table, at, value, count),
  "table.copy": copyTable,
  "table.init": initTable,
  "elem.drop": (instance, segment) => instance.droppedElements.add(segment),
  "ref.func": (instance, index) => instance.function(index),
} satisfies ByOperator<Effect>;
