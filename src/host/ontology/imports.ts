import { functionType } from "../../decode/index.ts";
import { gas, type HostFunction, type Instance, type Task } from "../../machine/index.ts";
import { PRICES } from "./prices.ts";

type Body<Context, Result> = (caller: Instance<Context>, ...words: number[]) => Result;

/** An import that pays the common price and `price` before it runs. It takes at most five words. */
export function priced<Context>(
  signature: string,
  price: number,
  body: Body<Context, number | void>,
): HostFunction<Context> {
  const total = PRICES.import + price;
  // The words are spelt out, since gathering and spreading them would take longer than most bodies do.
  const call: Body<Context, number | void> = (caller, first, second, third, fourth, fifth) => {
    gas.charge(total);
    return body(caller, first, second, third, fourth, fifth);
  };
  return { type: functionType(signature), call };
}

/** The same for an import that runs another contract. */
export function pricedTask<Context>(
  signature: string,
  price: number,
  body: Body<Context, Task<number>>,
): HostFunction<Context> {
  const task: Body<Context, Task<number>> = function* (caller, ...words) {
    gas.charge(PRICES.import + price);
    return yield* body(caller, ...words);
  };
  return { type: functionType(signature), task };
}
