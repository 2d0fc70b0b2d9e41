import { nesting, plain, type ImportBody, type Verdict } from "../../../chain/kit/index.ts";
import {
  concatBytes,
  decodeUtf8Leniently,
  encodeUtf8,
  fromHex,
  NO_BYTES,
  toByteString,
  toHex,
} from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";
import { printable } from "../../../common/text.ts";
import {
  Exit,
  returnHalves,
  trap,
  type HostFunction,
  type Instance,
  type Linker,
  type Task,
} from "../../../machine/index.ts";
import { ADDRESS_BYTES } from "../address.ts";
import { describeAbsent, isNative, NATIVE_CALL_GAS, readNativeCall } from "../native/contracts.ts";
import { callToken } from "../native/methods.ts";
import { IMPORT_MODULE } from "../rules.ts";
import type { Run } from "../run.ts";
import { CurrentFrame } from "./frame.ts";
import { creating, retireContract } from "./lifecycle.ts";

type Caller = Instance<CurrentFrame>;

const DEEPEST_CALL = 128;
const NOTIFY_BYTES = 64 * 1024;
/** Of a panic or a debug line. */
const SHOWN_BYTES = 4096;
const ABSENT = -1;
const NO_ADDRESS = "00".repeat(ADDRESS_BYTES);

/** Resetting a callee's memory counts as copying this much for each of its pages. */
const MOVED_PER_PAGE = 256;

/** The number in each is its price in gas (`config.go`). */
const IMPORTS: Record<string, HostFunction<CurrentFrame>> = {
  ontio_input_length: define("-> i32", 0, ({ context }) => context.input.parameter.length),
  ontio_get_input: define("i32 ->", 0, (caller, target) => void give(caller, target, caller.context.input.parameter)),
  ontio_return: define("i32 i32 ->", 0, (caller, start, length) =>
    stop({ outcome: "success", returnBytes: take(caller, start, length).slice() }),
  ),
  ontio_panic: define("i32 i32 ->", 0, ({ memory }, start, length) => {
    // With a bad range the chain returns to the contract (`RaiseException`).
    if (!memory.holds(start, length)) return;
    stop({ outcome: "rejected", message: printable(textOf(memory.peek(start, length))) });
  }),
  ontio_notify: define("i32 i32 ->", 0, (caller, start, length) => {
    if (length >>> 0 >= NOTIFY_BYTES) trap(`a notification must be shorter than ${NOTIFY_BYTES} bytes`);
    caller.context.notify(take(caller, start, length).slice());
  }),
  ontio_debug: define("i32 i32 ->", 0, ({ memory, context: { run } }, start, length) => {
    // The chain lets a bad range pass here (`Debug`).
    if (memory.holds(start, length) && run.tracer?.isFull === false) {
      run.tracer.add({ kind: "print", text: textOf(memory.peek(start, length)) });
    }
  }),

  ontio_timestamp: define("-> i64", 1, ({ context }) => returnHalves(context.run.seconds | 0, 0)),
  ontio_block_height: define("-> i32", 1, ({ context }) => heightOf(context.run) | 0),
  ontio_self_address: givingAddress((frame) => frame.address),
  ontio_caller_address: givingAddress((frame) => frame.caller?.address ?? NO_ADDRESS),
  ontio_entry_address: givingAddress((frame) => frame.run.transaction.address),
  ontio_check_witness: define("i32 -> i32", 200, ({ memory, context }, start) => {
    const address = toHex(memory.peek(start, ADDRESS_BYTES));
    return Number(context.run.isSignedBy(address) || address === context.caller?.address);
  }),
  ontio_current_blockhash: define("i32 -> i32", 100, (caller, target) =>
    give(caller, target, sha256(encodeUtf8(`block ${heightOf(caller.context.run)}`))),
  ),
  ontio_current_txhash: define("i32 -> i32", 100, (caller, target) => {
    const { run } = caller.context;
    const { sender, address, parameter } = run.transaction;
    run.move(parameter.length);
    return give(caller, target, sha256(concatBytes([encodeUtf8(`${run.sequence} ${sender} ${address} `), parameter])));
  }),
  ontio_sha256: define("i32 i32 i32 ->", 0, (caller, start, length, target) => {
    caller.context.charge(10 * ((length >>> 10) + 1));
    give(caller, target, sha256(take(caller, start, length)));
  }),

  ontio_storage_read: define("i32 i32 i32 i32 i32 -> i32", 200, readStorage),
  ontio_storage_write: define("i32 i32 i32 i32 ->", 0, (caller, key, keyLength, value, valueLength) => {
    const [keyBytes, valueBytes] = [take(caller, key, keyLength), take(caller, value, valueLength)];
    caller.context.charge(4000 * Math.max(1, Math.ceil((keyLength + valueLength) / 1024)));
    caller.context.write(toByteString(keyBytes), valueBytes.slice());
  }),
  ontio_storage_delete: define("i32 i32 ->", 100, (caller, key, keyLength) =>
    caller.context.write(toByteString(take(caller, key, keyLength)), undefined),
  ),

  ontio_call_contract: nesting("i32 i32 i32 -> i32", function* (caller: Caller, address, start, length) {
    const { memory, context } = caller;
    context.charge(10);
    const callee = toHex(memory.peek(address, ADDRESS_BYTES));
    context.callOutput = yield* callContract(context, callee, take(caller, start, length).slice());
    return context.callOutput.length;
  }),
  ontio_call_output_length: define("-> i32", 0, ({ context }) => context.callOutput.length),
  ontio_get_call_output: define("i32 ->", 0, (caller, target) => void give(caller, target, caller.context.callOutput)),

  ontio_contract_create: creating("create"),
  ontio_contract_migrate: creating("migrate"),
  ontio_contract_destroy: define("->", 0, ({ context }) => {
    retireContract(context);
    stop({ outcome: "success", returnBytes: NO_BYTES });
  }),
};

export const CURRENT_IMPORTS: ReadonlyMap<string, HostFunction<CurrentFrame>> = new Map(Object.entries(IMPORTS));

export function createCurrentLinker(embedded: ReadonlyMap<string, HostFunction<CurrentFrame>>): Linker<CurrentFrame> {
  return ({ module, name }) =>
    module === IMPORT_MODULE ? (CURRENT_IMPORTS.get(name) ?? embedded.get(name)) : undefined;
}

/** Even an import that is free has the steps before it paid for, since it must not run once the gas has gone. */
function define(type: string, price: number, body: ImportBody<CurrentFrame>): HostFunction<CurrentFrame> {
  return plain<CurrentFrame>(type, (caller, first, second, third, fourth, fifth) => {
    caller.context.charge(price);
    return body(caller, first, second, third, fourth, fifth);
  });
}

/** A mock comes before a native contract of the same address. */
function* callContract(frame: CurrentFrame, address: string, parameter: Uint8Array): Task<Uint8Array> {
  const { run } = frame;
  const program = run.programAt(address);
  if (isNative(address)) {
    const { method, args } = readNativeCall(parameter);
    frame.charge(NATIVE_CALL_GAS);
    const token = run.environment.tokens.get(address);
    if (token && !program) return callToken(run, token, method, args, frame.address);
  }
  if (!program) trap(describeAbsent(address, parameter));
  if (!run.speaks("current", address, program)) trap(`the contract at ${address} is for the 2018 VM`);
  if (frame.depth >= DEEPEST_CALL) trap(`contracts may nest no more than ${DEEPEST_CALL} calls`);
  run.move((program.module.memories[0]?.minimum ?? 0) * MOVED_PER_PAGE);
  return yield* frame.call(new CurrentFrame(run, frame, address, program, { entry: "", parameter }));
}

function readStorage(
  caller: Caller,
  key: number,
  keyLength: number,
  target: number,
  room: number,
  offset: number,
): number {
  const { memory, context } = caller;
  const value = context.read(toByteString(take(caller, key, keyLength)));
  if (!value) return ABSENT;
  if (offset >>> 0 > value.length) trap(`the offset ${offset >>> 0} lies past a stored value of ${value.length} bytes`);
  // The node does not take the offset off the length, and copies what follows the value in its cache (`storageRead`).
  const length = Math.min(room >>> 0, value.length);
  const held = Math.min(length, value.length - offset);
  context.run.move(length);
  memory.write(target, value, offset, held);
  if (held < length) memory.fill(target + held, 0, length - held);
  return value.length;
}

function givingAddress(addressOf: (frame: CurrentFrame) => string): HostFunction<CurrentFrame> {
  return define("i32 ->", 1, (caller, target) => void give(caller, target, fromHex(addressOf(caller.context))));
}

/** Gives a view of a range. */
function take({ memory, context }: Caller, start: number, length: number): Uint8Array {
  const bytes = memory.peek(start, length);
  context.run.move(length);
  return bytes;
}

/** Gives the number of bytes written. */
function give({ memory, context }: Caller, target: number, bytes: Uint8Array): number {
  context.run.move(bytes.length);
  memory.write(target, bytes);
  return bytes.length;
}

function textOf(bytes: Uint8Array): string {
  return decodeUtf8Leniently(bytes.subarray(0, SHOWN_BYTES));
}

function heightOf(run: Run): number {
  return run.environment.world.block.height;
}

function stop(how: Verdict): never {
  throw new Exit(how);
}
