import { InputError, withPlace } from "../common/errors.ts";
import type { Json } from "../common/json.ts";
import type { Executor } from "./executor.ts";
import type { CallOptions, DeployOptions, InitOptions, OwnOptions } from "./options.ts";
import type { Requests } from "./requests.ts";
import type { Result, Transaction } from "./transaction.ts";

/** One transaction of a block or a stream. It is written like a step of a scenario, with a module's bytes for a path. */
export type BlockItem<Own extends OwnOptions = OwnOptions> =
  | ({ readonly deploy: Uint8Array } & DeployOptions & Own["deploy"])
  | ({ readonly init: string } & InitOptions & Own["init"])
  | ({ readonly call: string; readonly entry: string } & CallOptions & Own["call"])
  | ({ readonly view: string; readonly entry: string } & CallOptions & Own["call"])
  | { readonly transaction: Json; readonly as?: string };

/** @internal A node that makes transactions itself hands them in as `prepared`. */
export type Item = BlockItem | { readonly prepared: Transaction };

/** @internal Of `transaction`, only the fields that all chains have can be relied on. */
export interface Executed {
  readonly transaction: Transaction;
  readonly result: Result;
}

/** @internal Names and ABIs are looked up now, so an item sees what the items before it did. */
export function prepareItem(requests: Requests, item: Item): Transaction {
  if (typeof item === "object" && item !== null) {
    if ("call" in item) {
      const { call, entry, ...options } = item;
      return requests.call("call", call, entry, options);
    }
    if ("view" in item) {
      const { view, entry, ...options } = item;
      return requests.call("view", view, entry, options);
    }
    if ("init" in item) {
      const { init, ...options } = item;
      return requests.init(init, options);
    }
    if ("deploy" in item) {
      const { deploy, ...options } = item;
      return requests.deploy(deploy, options);
    }
    if ("transaction" in item) return requests.native(item.transaction, item.as);
    if ("prepared" in item) return item.prepared;
  }
  throw new InputError("it must be an object with one of deploy, init, call, view and transaction");
}

/** @internal */
export function executeItem({ requests, executor }: { requests: Requests; executor: Executor }, item: Item): Executed {
  const transaction = prepareItem(requests, item);
  return { transaction, result: executor.execute(transaction) };
}

/** @internal Gives an InputError the position of its item. Any other error stays as it is. */
export function itemError(index: number, error: unknown): unknown {
  return withPlace(`transaction ${index}`, error);
}
