import { DEFAULT_LIMITS, functionType, type NumberType } from "../../src/decode/index.ts";
import { Global, Memory, Table, type External } from "../../src/machine/index.ts";

const printer = (parameters: string): External => ({ type: functionType(`${parameters} ->`), call: () => undefined });

function constant(type: NumberType, value: Int32Array | BigInt64Array | Float32Array | Float64Array): Global {
  return new Global({ type, mutable: false }, [...new Int32Array(value.buffer)]);
}

/** The host module that the suite imports from. Each script gets a new one. */
export function spectestModule(): Map<string, External> {
  return new Map(
    Object.entries({
      print: printer(""),
      print_i32: printer("i32"),
      print_i64: printer("i64"),
      print_f32: printer("f32"),
      print_f64: printer("f64"),
      print_i32_f32: printer("i32 f32"),
      print_f64_f64: printer("f64 f64"),
      global_i32: constant("i32", Int32Array.of(666)),
      global_i64: constant("i64", BigInt64Array.of(666n)),
      global_f32: constant("f32", Float32Array.of(666.6)),
      global_f64: constant("f64", Float64Array.of(666.6)),
      table: new Table({ element: "funcref", minimum: 10, maximum: 20 }, DEFAULT_LIMITS.tableElements),
      memory: new Memory({ minimum: 1, maximum: 2 }, DEFAULT_LIMITS.memoryPages),
    }),
  );
}
