import { nesting, priced, type ImportBody } from "../../chain/kit/index.ts";
import { gas, type HostFunction, type Task } from "../../machine/index.ts";
import { PRICES } from "./prices.ts";

/** An import that pays the common price and `price` before it runs. It takes at most five words. */
export function pricedCall<Context>(type: string, price: number, body: ImportBody<Context>): HostFunction<Context> {
  return priced(type, PRICES.import + price, body);
}

/** The same for an import that runs another contract. */
export function pricedTask<Context>(type: string, price: number, body: ImportBody<Context, Task<number>>) {
  return nesting<Context>(type, function* (caller, ...words) {
    gas.charge(PRICES.import + price);
    return yield* body(caller, ...words);
  });
}
