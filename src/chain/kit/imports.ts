import { functionType } from "../../decode/index.ts";
import { gas, type HostFunction, type Instance, type Task } from "../../machine/index.ts";

/** Words arrive signed, so a body that reads one as a size needs `>>> 0`. */
export type ImportBody<Context, Result = number | void> = (caller: Instance<Context>, ...words: number[]) => Result;

/** An import that pays for itself. `type` is as in `"i32 i64 -> i32"`. */
export function plain<Context>(type: string, call: ImportBody<Context>): HostFunction<Context> {
  return { type: functionType(type), call };
}

/** An import that pays for itself, and may run other contracts. */
export function nesting<Context>(type: string, task: ImportBody<Context, Task<number>>): HostFunction<Context> {
  return { type: functionType(type), task };
}

/** An import that pays a price before it runs. Its body gets the first five words. */
export function priced<Context>(type: string, price: number, body: ImportBody<Context>): HostFunction<Context> {
  // The words are spelt out, since gathering and spreading them would take longer than most bodies do.
  return plain(type, (caller, first, second, third, fourth, fifth) => {
    gas.charge(price);
    return body(caller, first, second, third, fourth, fifth);
  });
}
