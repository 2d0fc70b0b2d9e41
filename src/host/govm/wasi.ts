// WASI with nothing behind it: no arguments, environment, files or network, and a clock and random bytes that are the
// same in every call.
import { priced } from "../../chain/kit/index.ts";
import { Exit, gas, type HostFunction, type Instance, type Memory } from "../../machine/index.ts";
import type { Guest } from "./frame.ts";
import { PRICES } from "./prices.ts";

/** Returns an error number. Memory that is out of bounds is a trap. */
type Body = (caller: Instance<Guest>, ...words: number[]) => number;

const ERRNO = { success: 0, badDescriptor: 8, invalid: 28, notImplemented: 52 };
const [STDIN, STDOUT, STDERR] = [0, 1, 2];
/** In nanoseconds, by id: the start of 2022, and a monotonic clock. Go stops if a clock reads zero. */
const CLOCK_STARTS = [1_640_995_200_000_000_000n, 0n];
const TICK = 1_000_000n;
const VECTOR_BYTES = 8;
const SUBSCRIPTION = { bytes: 48, tag: 8 };
const EVENT = { bytes: 32, error: 8, tag: 10 };
const CLOCK_EVENT = 0;

function writeU32(memory: Memory, address: number, value: number): number {
  memory.claim(address, 4);
  memory.view.setUint32(address, value, true);
  return ERRNO.success;
}

function writeU64(memory: Memory, address: number, value: bigint): number {
  memory.claim(address, 8);
  memory.view.setBigUint64(address, value, true);
  return ERRNO.success;
}

const succeed: Body = () => ERRNO.success;
const notImplemented: Body = () => ERRNO.notImplemented;
const noSuchFile: Body = (_caller, descriptor) =>
  descriptor >>> 0 <= STDERR ? ERRNO.notImplemented : ERRNO.badDescriptor;
const noSuchDirectory: Body = () => ERRNO.badDescriptor;
const noEntries: Body = ({ memory }, count, size) => writeU32(memory, count, 0) || writeU32(memory, size, 0);

const readClock: Body = ({ memory, context }, clock, _precisionLow, _precisionHigh, address) => {
  const start = CLOCK_STARTS[clock];
  return start === undefined ? ERRNO.invalid : writeU64(memory, address, start + TICK * BigInt(++context.ticks));
};

const clockResolution: Body = ({ memory }, clock, address) =>
  CLOCK_STARTS[clock] === undefined ? ERRNO.invalid : writeU64(memory, address, TICK);

const drawRandom: Body = ({ memory, context }, address, length) => {
  memory.claim(address, length);
  gas.charge(length * PRICES.byte);
  for (let index = 0; index < length; index++) {
    const spread = Math.imul(++context.draws, 0x9e3779b1);
    memory.bytes[address + index] = Math.imul(spread ^ (spread >>> 15), 0x85ebca6b) >>> 24;
  }
  return ERRNO.success;
};

const read: Body = ({ memory }, descriptor, _vectors, _count, address) =>
  descriptor === STDIN ? writeU32(memory, address, 0) : ERRNO.badDescriptor;

const write: Body = ({ memory, context }, descriptor, vectors, count, address) => {
  if (descriptor !== STDOUT && descriptor !== STDERR) return ERRNO.badDescriptor;
  let written = 0;
  for (let index = 0; index < count >>> 0; index++) {
    const vector = vectors + index * VECTOR_BYTES;
    memory.check(vector, VECTOR_BYTES);
    const bytes = memory.peek(memory.view.getInt32(vector, true), memory.view.getInt32(vector + 4, true));
    gas.charge(PRICES.operation + bytes.length * PRICES.byte);
    context.output.write(bytes);
    written += bytes.length;
  }
  return writeU32(memory, address, written);
};

/** Every wait is over at once. */
const poll: Body = ({ memory }, subscriptions, events, count, address) => {
  if (count === 0) return ERRNO.invalid;
  for (let index = 0; index < count >>> 0; index++) {
    gas.charge(SUBSCRIPTION.bytes * PRICES.byte);
    const subscription = memory.peek(subscriptions + index * SUBSCRIPTION.bytes, SUBSCRIPTION.bytes);
    const event = new Uint8Array(EVENT.bytes);
    event.set(subscription.subarray(0, SUBSCRIPTION.tag));
    event[EVENT.tag] = subscription[SUBSCRIPTION.tag];
    event[EVENT.error] = event[EVENT.tag] === CLOCK_EVENT ? ERRNO.success : ERRNO.notImplemented;
    memory.write(events + index * EVENT.bytes, event);
  }
  return writeU32(memory, address, count);
};

const exit: Body = (_caller, status) => {
  throw new Exit(status >>> 0);
};

/** Names, their parameters and their body. All but `proc_exit` return an i32. */
const FUNCTIONS: readonly [string, string, Body][] = [
  ["args_get environ_get", "i32 i32", succeed],
  ["args_sizes_get environ_sizes_get", "i32 i32", noEntries],
  ["clock_time_get", "i32 i64 i32", readClock],
  ["clock_res_get", "i32 i32", clockResolution],
  ["random_get", "i32 i32", drawRandom],
  ["sched_yield", "", succeed],
  ["poll_oneoff", "i32 i32 i32 i32", poll],
  ["proc_exit", "i32", exit],
  ["proc_raise", "i32", notImplemented],
  ["fd_write", "i32 i32 i32 i32", write],
  ["fd_read", "i32 i32 i32 i32", read],
  ["fd_prestat_get", "i32 i32", noSuchDirectory],
  ["fd_prestat_dir_name", "i32 i32 i32", noSuchDirectory],
  ["fd_close fd_datasync fd_sync", "i32", noSuchFile],
  ["fd_fdstat_get fd_fdstat_set_flags fd_filestat_get fd_renumber fd_tell sock_shutdown", "i32 i32", noSuchFile],
  ["fd_filestat_set_size", "i32 i64", noSuchFile],
  ["fd_allocate fd_fdstat_set_rights", "i32 i64 i64", noSuchFile],
  ["fd_advise fd_filestat_set_times", "i32 i64 i64 i32", noSuchFile],
  ["fd_pread fd_pwrite fd_readdir", "i32 i32 i32 i64 i32", noSuchFile],
  ["fd_seek", "i32 i64 i32 i32", noSuchFile],
  ["sock_accept", "i32 i32 i32", noSuchFile],
  ["sock_send", "i32 i32 i32 i32 i32", noSuchFile],
  ["sock_recv", "i32 i32 i32 i32 i32 i32", noSuchFile],
  ["path_create_directory path_remove_directory path_unlink_file", "i32 i32 i32", noSuchDirectory],
  ["path_filestat_get path_symlink", "i32 i32 i32 i32 i32", noSuchDirectory],
  ["path_readlink path_rename", "i32 i32 i32 i32 i32 i32", noSuchDirectory],
  ["path_link", "i32 i32 i32 i32 i32 i32 i32", noSuchDirectory],
  ["path_filestat_set_times", "i32 i32 i32 i32 i64 i64 i32", noSuchDirectory],
  ["path_open", "i32 i32 i32 i32 i32 i64 i64 i32 i32", noSuchDirectory],
];

function hostFunction(parameters: string, body: Body): HostFunction<Guest> {
  return priced(`${parameters} -> ${body === exit ? "" : "i32"}`, PRICES.import, body);
}

export const WASI: ReadonlyMap<string, HostFunction<Guest>> = new Map(
  FUNCTIONS.flatMap(([names, parameters, body]) =>
    names.split(" ").map((name) => [name, hostFunction(parameters, body)] as const),
  ),
);
