// By ontio/ontology 966a525, of 25 April 2018, two imports had gained a parameter and others had changed their ways.
import { fromHex } from "../../../common/bytes.ts";
import type { Module } from "../../../decode/index.ts";
import { trap, type HostFunction } from "../../../machine/index.ts";
import { toBase58 } from "../address.ts";
import { pricedCall, pricedTask } from "../imports.ts";
import { PRICES } from "../prices.ts";
import type { LegacyFrame } from "./frame.ts";
import { HELPERS } from "./helpers.ts";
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

/** A storage key ends at its first NUL, as it has since the node gained its helpers (v0.7, `putstore`). */
const TEXT_KEYS = new Map<string, HostFunction<LegacyFrame>>(
  Object.entries({
    ...storage,
    ONT_Storage_Put: storage.PutStorage,
    ONT_Storage_Get: storage.GetStorage,
    ONT_Storage_Delete: storage.DeleteStorage,
  }),
);

const LATEST = new Map([
  ...NEW_SIGNATURES,
  ...TEXT_KEYS,
  ...Object.entries({
    JsonUnmashalInput: unmarshal,
    ONT_JsonUnmashalInput: unmarshal,
    ONT_GetCallerAddress: givingBase58((frame) => frame.sender),
    ONT_GetSelfAddress: givingBase58((frame) => frame.address),
  }),
]);

/** What a module's imports show of its age. */
interface Signs {
  readonly hasNewSignature: boolean;
  readonly helpers: readonly string[];
}

const signsByModule = new WeakMap<Module, Signs>();

/** The import that takes the place of an earlier one of this name, if the module is of a later time. */
export function laterImport(
  name: string,
  module: Module,
  embedded: ReadonlyMap<string, unknown>,
): HostFunction<LegacyFrame> | undefined {
  let signs = signsByModule.get(module);
  if (!signs) signsByModule.set(module, (signs = signsOf(module)));
  if (signs.hasNewSignature) return LATEST.get(name);
  return signs.helpers.some((helper) => !embedded.has(helper)) ? TEXT_KEYS.get(name) : undefined;
}

function signsOf({ imports, functions }: Module): Signs {
  const imported = imports.filter(({ kind }) => kind === "function");
  return {
    hasNewSignature: imported.some(
      ({ name, index }) => NEW_SIGNATURES.get(name)?.type.parameters.length === functions[index].type.parameters.length,
    ),
    helpers: [...HELPERS.keys()].filter((helper) => imported.some(({ name }) => name === helper)),
  };
}

function givingBase58(addressOf: (frame: LegacyFrame) => string): HostFunction<LegacyFrame> {
  return define("-> i32", PRICES.hash, ({ context }) =>
    context.heap.storeText([toBase58(fromHex(addressOf(context)))]),
  );
}
