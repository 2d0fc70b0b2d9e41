import { fromByteString, fromHex, NO_BYTES, toHex } from "../../../common/bytes.ts";
import { quote } from "../../../common/text.ts";
import { gas, returnHalves, trap, type HostFunction, type Task } from "../../../machine/index.ts";
import { findPrefixed } from "../abi/binary.ts";
import { ADDRESS_BYTES, parseAddress } from "../address.ts";
import { pricedCall, pricedTask } from "../imports.ts";
import { priceOfMove, PRICES } from "../prices.ts";
import { LegacyFrame } from "./frame.ts";
import { textOfBytes } from "./go-text.ts";
import type { Heap } from "./heap.ts";
import { marshalJsonParameters, marshalRawParameters, marshalResult, unmarshalJson } from "./marshal.ts";

const LONGEST_KEY = 1024;
const LONGEST_NAME = 1024;
const DEEPEST_CALL = 9;

const define = pricedCall<LegacyFrame>;

const unmarshal = define("i32 i32 i32 ->", PRICES.marshalling, ({ context }, target, _size, json) =>
  unmarshalJson(context.heap, target, json),
);

/** Both generations of the VM, and what the node of 2018 added. */
const IMPORTS = {
  malloc: define("i32 -> i32", PRICES.block, ({ context }, size) => context.heap.allocate(size >>> 0)),
  calloc: define("i32 i32 -> i32", PRICES.block, ({ context }, count, size) =>
    context.heap.allocate((count >>> 0) * (size >>> 0)),
  ),
  arrayLen: define("i32 -> i32", 0, ({ context }, block) => context.heap.elementCount(block)),
  strcmp: define("i32 i32 -> i32", 0, ({ context }, left, right) =>
    left === right || context.heap.haveSameText(left, right) ? 0 : 1,
  ),
  memcpy: define("i32 i32 i32 -> i32", 0, ({ context: { heap } }, target, source, length) => {
    heap.memory.check(source, length);
    heap.memory.check(target, length);
    if (target < source && target + length > source) trap("memcpy was given ranges that overlap");
    gas.charge(priceOfMove(length));
    heap.memory.copy(target, source, length);
    return 1;
  }),
  memset: define("i32 i32 i32 -> i32", 0, ({ context: { heap } }, target, byte, length) => {
    heap.memory.check(target, length);
    gas.charge(priceOfMove(length));
    heap.memory.fill(target, byte, length);
    return 1;
  }),
  getTempRet0: define("-> i32", 0, () => 0),

  ReadInt32Param: define("i32 -> i32", 0, ({ context }, block) =>
    context.heap.memory.view.getInt32(takeArgument(context, block, 4), true),
  ),
  ReadInt64Param: define("i32 -> i64", 0, ({ context }, block) => {
    const address = takeArgument(context, block, 8);
    const { view } = context.heap.memory;
    return returnHalves(view.getInt32(address, true), view.getInt32(address + 4, true));
  }),
  ReadStringParam: define("i32 -> i32", 0, ({ context }, block) => {
    const bytes = context.heap.peek(block);
    const { start, end } = findPrefixed(bytes, context.cursor) ?? shortOfArguments();
    context.cursor = end;
    return context.heap.store(bytes.slice(start, end));
  }),
  RawUnmashal: define("i32 i32 i32 ->", 0, ({ context: { heap } }, target, _size, block) =>
    heap.memory.write(target, heap.read(block)),
  ),
  read_message: define("i32 i32 -> i32", PRICES.block, ({ context: { heap, input } }, target, length) => {
    const message = input.message ?? NO_BYTES;
    if (length !== message.length)
      trap(`read_message asked for ${length >>> 0} bytes, and the message has ${message.length}`);
    gas.charge(length * PRICES.byte);
    heap.memory.write(target, message);
    heap.enter(target, length);
    return length;
  }),

  JsonUnmashal: unmarshal,
  JsonUnmashalInput: unmarshal,
  JsonMashal: define("i64 i32 -> i32", PRICES.marshalling, ({ context }, low, high, type) =>
    marshalResult(context.heap, low, high, type, "whole"),
  ),
  JsonMashalResult: define("i64 i32 -> i32", PRICES.marshalling, ({ context }, low, high, type) =>
    marshalResult(context.heap, low, high, type, "text"),
  ),
  JsonMashalParams: define("i32 -> i32", PRICES.marshalling, ({ context }, records) =>
    marshalJsonParameters(context.heap, records),
  ),
  RawMashalParams: define("i32 -> i32", PRICES.marshalling, ({ context }, records) =>
    marshalRawParameters(context.heap, records),
  ),

  ...storageImports((heap, key) => heap.readWhole(key)),
  RuntimeNotify: define("i32 ->", 0, ({ context }, block) => context.notify(context.heap.read(block))),
  GetBlockHeight: define("-> i32", 0, ({ context }) => context.run.environment.world.block.height | 0),
  GetCaller: define("-> i32", PRICES.address, ({ context }) => context.heap.store(fromHex(context.sender))),
  GetSelfAddress: define("-> i32", PRICES.address, ({ context }) => context.heap.store(fromHex(context.address))),
  callContract: pricedTask<LegacyFrame>("i32 i32 i32 -> i32", 0, ({ context }, address, method, parameter) =>
    callContract(context, address, method, parameter),
  ),
};

/** The names of April 2018. */
const ALIASES = {
  ONT_ReadInt32Param: IMPORTS.ReadInt32Param,
  ONT_ReadInt64Param: IMPORTS.ReadInt64Param,
  ONT_ReadStringParam: IMPORTS.ReadStringParam,
  ONT_JsonUnmashalInput: IMPORTS.JsonUnmashalInput,
  ONT_JsonMashalResult: IMPORTS.JsonMashalResult,
  ONT_JsonMashalParams: IMPORTS.JsonMashalParams,
  ONT_RawMashalParams: IMPORTS.RawMashalParams,
  ONT_GetCallerAddress: IMPORTS.GetCaller,
  ONT_GetSelfAddress: IMPORTS.GetSelfAddress,
  ONT_CallContract: IMPORTS.callContract,
  ONT_Storage_Put: IMPORTS.PutStorage,
  ONT_Storage_Get: IMPORTS.GetStorage,
  ONT_Storage_Delete: IMPORTS.DeleteStorage,
};

export const LEGACY_IMPORTS: ReadonlyMap<string, HostFunction<LegacyFrame>> = new Map(
  Object.entries({ ...IMPORTS, ...ALIASES }),
);

/** `readKey` says how much of a block is the key. */
export function storageImports(readKey: (heap: Heap, block: number) => string) {
  return {
    PutStorage: define("i32 i32 ->", PRICES.storageWrite, ({ context }, key, value) => {
      if (context.heap.lengthOf(key) > LONGEST_KEY) trap(`a storage key may have no more than ${LONGEST_KEY} bytes`);
      context.write(readKey(context.heap, key), context.heap.read(value));
    }),
    GetStorage: define("i32 -> i32", PRICES.storageAccess, ({ context }, key) => {
      const value = context.read(readKey(context.heap, key));
      return value ? context.heap.store(value) : 0;
    }),
    DeleteStorage: define("i32 ->", PRICES.storageAccess, ({ context }, key) =>
      context.write(readKey(context.heap, key), undefined),
    ),
  };
}

/** Gives the address of the next bytes of raw arguments. */
function takeArgument(frame: LegacyFrame, block: number, length: number): number {
  if (frame.cursor + length > frame.heap.lengthOf(block)) shortOfArguments();
  frame.cursor += length;
  return block + frame.cursor - length;
}

function shortOfArguments(): never {
  trap("the contract read past the end of its raw arguments");
}

export function* callContract(
  frame: LegacyFrame,
  addressBlock: number,
  method: number,
  parameter: number,
): Task<number> {
  const { heap, run } = frame;
  if (frame.depth >= DEEPEST_CALL) trap(`contracts may nest no more than ${DEEPEST_CALL} calls`);
  const address = findCallee(frame, addressBlock);
  const program = run.programAt(address) ?? trap(`there is no contract at ${address}`);
  if (!run.speaks("legacy", address, program)) trap(`the contract at ${address} has no invoke(method, args) to call`);
  const methodBytes = heap.readWhole(method);
  const entry = textOfBytes(methodBytes.slice(0, LONGEST_NAME).split("\0")[0]);
  const callee = new LegacyFrame(run, frame, address, program, { entry, parameter: heap.read(parameter) }, methodBytes);
  const result = yield* callee.runNested();
  return result.length === 0 ? 0 : heap.store(result);
}

/** The block holds an address's bytes, or as text the address or an instance's name. */
function findCallee({ heap, run }: LegacyFrame, block: number): string {
  const { names, repository } = run.environment.world;
  const whole = heap.readWhole(block);
  const raw = whole.length === ADDRESS_BYTES ? toHex(fromByteString(whole)) : undefined;
  if (raw !== undefined && repository.instance(raw)) return raw;
  const text = textOfBytes(whole.slice(0, LONGEST_NAME).split("\0")[0]);
  return parseAddress(text) ?? names.find("instance", text) ?? raw ?? trap(`there is no contract ${quote(text)}`);
}
