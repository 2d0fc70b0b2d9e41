// By ontio/ontology 966a525, of 25 April 2018, two imports had gained a parameter and others had changed their ways.
import { fromHex } from "../../../common/bytes.ts";
import type { Module } from "../../../decode/index.ts";
import { trap, type HostFunction } from "../../../machine/index.ts";
import { toBase58 } from "../address.ts";
import { pricedCall, pricedTask } from "../imports.ts";
import { PRICES } from "../prices.ts";
import type { LegacyFrame } from "./frame.ts";
import { callContract, storageImports } from "./imports.ts";
import { marshalResult, unmarshalJson } from "./marshal.ts";

const define = pricedCall<LegacyFrame>;

const storage = storageImports((heap, key) => heap.readText(key));

/** The last parameter is `succeed`, which joins the JSON. */
const result = define("i64 i32 i32 -> i32", PRICES.marshalling, ({ context }, low, high, type, succeed) =>
  marshalResult(context.heap, low, high, type, "text", succeed >>> 0),
);

/** The second parameter may hold code to run in place of a deployed contract. */
const call = pricedTask<LegacyFrame>("i32 i32 i32 i32 -> i32", 0, ({ context }, address, code, method, parameter) => {
  if (context.heap.readText(code) !== "") trap("Tollway runs no code that a call brings along. Deploy it first");
  return callContract(context, address, method, parameter);
});

const unmarshal = define("i32 i32 i32 ->", PRICES.marshalling, ({ context }, target, _size, json) =>
  unmarshalJson(context.heap, target, json, "aligned"),
);

const NEW_SIGNATURES = new Map(
  Object.entries({
    ONT_JsonMashalResult: result,
    JsonMashalResult: result,
    ONT_CallContract: call,
    CallContract: call,
  }),
);

/** For a module of that time, these take the place of the earlier imports of the same names. */
export const LATE_APRIL_IMPORTS: ReadonlyMap<string, HostFunction<LegacyFrame>> = new Map([
  ...NEW_SIGNATURES,
  ...Object.entries({
    ...storage,
    ONT_Storage_Put: storage.PutStorage,
    ONT_Storage_Get: storage.GetStorage,
    ONT_Storage_Delete: storage.DeleteStorage,
    JsonUnmashalInput: unmarshal,
    ONT_JsonUnmashalInput: unmarshal,
    ONT_GetCallerAddress: givingBase58((frame) => frame.sender),
    ONT_GetSelfAddress: givingBase58((frame) => frame.address),
  }),
]);

const verdicts = new WeakMap<Module, boolean>();

/** A module shows its age by declaring one of the two imports with its added parameter. */
export function isOfLateApril(module: Module): boolean {
  const verdict =
    verdicts.get(module) ??
    module.imports.some(
      ({ kind, name, index }) =>
        kind === "function" &&
        NEW_SIGNATURES.get(name)?.type.parameters.length === module.functions[index].type.parameters.length,
    );
  verdicts.set(module, verdict);
  return verdict;
}

function givingBase58(addressOf: (frame: LegacyFrame) => string): HostFunction<LegacyFrame> {
  return define("-> i32", PRICES.hash, ({ context }) =>
    context.heap.storeText([toBase58(fromHex(addressOf(context)))]),
  );
}
