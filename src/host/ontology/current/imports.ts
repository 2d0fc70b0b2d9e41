import type { Verdict } from "../../../chain/kit/index.ts";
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
  gas,
  returnHalves,
  trap,
  type HostFunction,
  type Instance,
  type Linker,
  type Memory,
  type Task,
} from "../../../machine/index.ts";
import { ADDRESS_BYTES } from "../address.ts";
import { pricedCall, pricedTask } from "../imports.ts";
import { priceOfMove, PRICES } from "../prices.ts";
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

const define = pricedCall<CurrentFrame>;

/** A bare number in a price is the chain's own, and what comes from `PRICES` is Tollway's. */
const IMPORTS: Record<string, HostFunction<CurrentFrame>> = {
  ontio_input_length: define("-> i32", 0, ({ context }) => context.input.parameter.length),
  ontio_get_input: define(
    "i32 ->",
    0,
    ({ memory, context }, target) => void give(memory, target, context.input.parameter),
  ),
  ontio_return: define("i32 i32 ->", 0, ({ memory }, start, length) =>
    stop({ outcome: "success", returnBytes: take(memory, start, length).slice() }),
  ),
  ontio_panic: define("i32 i32 ->", 0, ({ memory }, start, length) => {
    // With a bad range the chain returns to the contract (`RaiseException`).
    if (!memory.holds(start, length)) return;
    stop({ outcome: "rejected", message: printable(textOf(take(memory, start, length))) });
  }),
  ontio_notify: define("i32 i32 ->", 0, ({ memory, context }, start, length) => {
    if (length >>> 0 >= NOTIFY_BYTES) trap(`a notification must be shorter than ${NOTIFY_BYTES} bytes`);
    context.notify(take(memory, start, length).slice());
  }),
  ontio_debug: define("i32 i32 ->", PRICES.event, ({ memory, context }, start, length) => {
    // The chain lets a bad range pass here (`Debug`).
    if (!memory.holds(start, length)) return;
    const bytes = take(memory, start, length);
    context.run.tracer?.add({ kind: "print", text: textOf(bytes) });
  }),

  ontio_timestamp: define("-> i64", 1, ({ context }) =>
    returnHalves(Math.floor(blockOf(context.run).time / 1000) | 0, 0),
  ),
  ontio_block_height: define("-> i32", 1, ({ context }) => blockOf(context.run).height | 0),
  ontio_self_address: givingAddress((frame) => frame.address),
  ontio_caller_address: givingAddress((frame) => frame.caller?.address ?? NO_ADDRESS),
  ontio_entry_address: givingAddress((frame) => frame.run.transaction.address),
  ontio_check_witness: define("i32 -> i32", 200 + PRICES.address, ({ memory, context }, start) => {
    const address = toHex(memory.peek(start, ADDRESS_BYTES));
    return Number(address === context.run.transaction.sender || address === context.caller?.address);
  }),
  ontio_current_blockhash: define("i32 -> i32", 100, ({ memory, context }, target) =>
    give(memory, target, hash(encodeUtf8(`block ${blockOf(context.run).height}`))),
  ),
  ontio_current_txhash: define("i32 -> i32", 100, ({ memory, context: { run } }, target) => {
    const { sender, address, parameter } = run.transaction;
    return give(memory, target, hash(concatBytes([encodeUtf8(`${run.sequence} ${sender} ${address} `), parameter])));
  }),
  ontio_sha256: define("i32 i32 i32 ->", 10, ({ memory }, start, length, target) => {
    const bytes = memory.peek(start, length);
    gas.charge(10 * Math.floor(length / 1024));
    give(memory, target, hash(bytes));
  }),

  ontio_storage_read: define(
    "i32 i32 i32 i32 i32 -> i32",
    200,
    ({ memory, context }, key, keyLength, target, room, offset) => {
      const value = context.read(toByteString(take(memory, key, keyLength)));
      if (!value) return ABSENT;
      if (offset >>> 0 > value.length)
        trap(`the offset ${offset >>> 0} lies past a stored value of ${value.length} bytes`);
      const length = Math.min(room >>> 0, value.length - offset);
      gas.charge(priceOfMove(length));
      memory.write(target, value, offset, length);
      return value.length;
    },
  ),
  ontio_storage_write: define("i32 i32 i32 i32 ->", 0, ({ memory, context }, key, keyLength, value, valueLength) => {
    const [keyBytes, valueBytes] = [take(memory, key, keyLength), take(memory, value, valueLength)];
    gas.charge(4000 * Math.max(1, Math.ceil((keyLength + valueLength) / 1024)));
    context.write(toByteString(keyBytes), valueBytes.slice());
  }),
  ontio_storage_delete: define("i32 i32 ->", 100, ({ memory, context }, key, keyLength) =>
    context.write(toByteString(take(memory, key, keyLength)), undefined),
  ),

  ontio_call_contract: pricedTask("i32 i32 i32 -> i32", 10, callContract),
  ontio_call_output_length: define("-> i32", 0, ({ context }) => context.callOutput.length),
  ontio_get_call_output: define(
    "i32 ->",
    0,
    ({ memory, context }, target) => void give(memory, target, context.callOutput),
  ),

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

function* callContract({ memory, context }: Caller, addressStart: number, start: number, length: number): Task<number> {
  const { run } = context;
  const address = toHex(memory.peek(addressStart, ADDRESS_BYTES));
  const parameter = take(memory, start, length).slice();
  const program = run.programAt(address) ?? trap(`there is no contract at ${address}`);
  if (!run.speaks("current", address, program)) trap(`the contract at ${address} is for the 2018 VM`);
  if (context.depth >= DEEPEST_CALL) trap(`contracts may nest no more than ${DEEPEST_CALL} calls`);
  context.callOutput = yield* new CurrentFrame(run, context, address, program, { entry: "", parameter }).runNested();
  return context.callOutput.length;
}

function givingAddress(addressOf: (frame: CurrentFrame) => string): HostFunction<CurrentFrame> {
  return define(
    "i32 ->",
    1 + PRICES.address,
    ({ memory, context }, target) => void give(memory, target, fromHex(addressOf(context))),
  );
}

/** Pays for reading a range, and gives a view of it. */
function take(memory: Memory, start: number, length: number): Uint8Array {
  const bytes = memory.peek(start, length);
  gas.charge(length * PRICES.byte);
  return bytes;
}

/** Gives the number of bytes written. */
function give(memory: Memory, target: number, bytes: Uint8Array): number {
  gas.charge(priceOfMove(bytes.length));
  memory.write(target, bytes);
  return bytes.length;
}

function hash(bytes: Uint8Array): Uint8Array {
  gas.charge(PRICES.hash + bytes.length * PRICES.hashedByte);
  return sha256(bytes);
}

function textOf(bytes: Uint8Array): string {
  return decodeUtf8Leniently(bytes.subarray(0, SHOWN_BYTES));
}

function blockOf(run: Run): { height: number; time: number } {
  return run.environment.world.block;
}

function stop(how: Verdict): never {
  throw new Exit(how);
}
