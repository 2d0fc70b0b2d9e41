import { expect, test } from "vitest";
import { BOB, callOnce, contract, newChain } from "./testing/contracts.ts";

const i32 = (...values) => values.map((value) => `(i32.const ${value})`).join(" ");
const wasi = (name, parameters, results = "i32") =>
  `(import "wasi_snapshot_preview1" "${name}" (func $${name} (param ${parameters}) (result ${results})))`;

/** Gives the function's error number, and the bytes at 8192, which start as 0xff. */
async function callWasi(name, parameters, operands, { shown = 0, more = "", times = 1 } = {}) {
  const call = `(call $${name} ${operands})`;
  const body = `(memory.fill ${i32(8192, 255, 64)}) ${`(drop ${call})`.repeat(times - 1)} (call $note ${call})
    (call $dump ${i32(8192, shown)}) (call $give)`;
  const receipt = await callOnce(contract({ imports: wasi(name, parameters), body, more }));
  const bytes = Buffer.from(receipt.return ?? "00000000", "hex");
  return { receipt, errno: bytes.readInt32LE(), bytes: bytes.subarray(4) };
}

test("height, time in seconds and a balance are 64-bit results", async () => {
  const imports = `(import "env" "get_block_height" (func $height (result i64)))
    (import "env" "get_block_time" (func $time (result i64)))
    (import "env" "get_balance" (func $balance (param i32) (result i64)))`;
  const body = `(memory.fill ${i32(64, 0xb0, 20)}) (i64.store ${i32(96)} (call $height)) (i64.store ${i32(104)} (call $time))
    (i64.store ${i32(112)} (call $balance ${i32(64)})) (call $dump ${i32(96, 24)}) (call $give)`;
  const chain = newChain({ time: 5_000_000_000_999, accounts: { bob: { address: BOB, balance: 2n ** 64n - 2n } } });
  const bytes = Buffer.from((await callOnce(contract({ imports, body }), {}, chain)).return, "hex");
  expect([0, 8, 16].map((at) => bytes.readBigUInt64LE(at))).toEqual([1n, 5_000_000_000n, 2n ** 64n - 2n]);
});

test.each(["args", "environ"])("there are no %s", async (kind) => {
  const sizes = await callWasi(`${kind}_sizes_get`, "i32 i32", i32(8192, 8196), { shown: 8 });
  expect([sizes.errno, [...sizes.bytes]]).toEqual([0, Array(8).fill(0)]);
  const values = await callWasi(`${kind}_get`, "i32 i32", i32(8192, 8196), { shown: 8 });
  expect([values.errno, [...values.bytes]]).toEqual([0, Array(8).fill(255)]);
});

test("the clocks move a millisecond at each reading, and never read zero", async () => {
  const read = (clock, times) =>
    callWasi("clock_time_get", "i32 i64 i32", `${i32(clock)} (i64.const 0) ${i32(8192)}`, { shown: 8, times });
  expect((await read(1, 1)).bytes.readBigUInt64LE()).toBe(1_000_000n);
  expect((await read(0, 3)).bytes.readBigUInt64LE()).toBe(BigInt(Date.UTC(2022, 0) + 3) * 1_000_000n);
  expect((await read(9, 1)).errno).toBe(28);
  expect((await callWasi("clock_res_get", "i32 i32", i32(1, 8192), { shown: 8 })).bytes.readBigUInt64LE()).toBe(
    1_000_000n,
  );
});

test("random bytes vary within a call, and are the same in every call", async () => {
  const draw = async (times) => (await callWasi("random_get", "i32 i32", i32(8192, 32), { shown: 32, times })).bytes;
  expect(new Set(await draw(1)).size).toBeGreaterThan(20);
  expect(await draw(1)).toEqual(await draw(1));
  expect(await draw(2)).not.toEqual(await draw(1));
});

test("a wait on the clock is over at once", async () => {
  const more = `(data ${i32(64)} "userdata")`;
  const { errno, bytes } = await callWasi("poll_oneoff", "i32 i32 i32 i32", i32(64, 8192, 1, 8224), {
    shown: 36,
    more,
  });
  expect([errno, bytes.toString("latin1", 0, 8), bytes.readUInt16LE(8), bytes.readUInt32LE(32)]).toEqual([
    0,
    "userdata",
    0,
    1,
  ]);
});

test("standard input is empty", async () => {
  const { errno, bytes } = await callWasi("fd_read", "i32 i32 i32 i32", i32(0, 64, 1, 8192), { shown: 4 });
  expect([errno, bytes.readUInt32LE()]).toEqual([0, 0]);
});

const PRINTING = `(data ${i32(64)} "\\80\\00\\00\\00\\0a\\00\\00\\00\\8a\\00\\00\\00\\0f\\00\\00\\00")
  (data ${i32(128)} "hello\\npanic: no \\1b[2J\\nstack")`;

test("what a guest prints goes to the trace, line by line", async () => {
  const { receipt, bytes } = await callWasi("fd_write", "i32 i32 i32 i32", i32(1, 64, 2, 8192), {
    shown: 4,
    more: PRINTING,
  });
  expect(bytes.readUInt32LE()).toBe(25);
  expect(receipt.frames[0].steps.map(({ text }) => text)).toEqual(["hello", "panic: no \x1b[2J", "stac"]);
});

test("an exit is a trap, whose message has the panic in printable form", async () => {
  const imports = wasi("fd_write", "i32 i32 i32 i32") + wasi("proc_exit", "i32", "");
  const body = `(call $fd_write ${i32(2, 64, 2, 0)}) (call $proc_exit ${i32(2)})`;
  expect(await callOnce(contract({ imports, body, more: PRINTING }))).toMatchObject({
    outcome: "trapped",
    message: "the contract exited with status 2: panic: no \\u{1b}[2J",
  });
});

test.each([
  ["fd_write", "i32 i32 i32 i32", i32(1, -4, -1, 0)],
  ["random_get", "i32 i32", i32(0, -1)],
  ["poll_oneoff", "i32 i32 i32 i32", i32(0, 327680, -1, 0)],
  ["args_sizes_get", "i32 i32", i32(0, -1)],
])("%s traps outside the memory", async (name, parameters, operands) => {
  expect((await callWasi(name, parameters, operands)).receipt.outcome).toBe("trapped");
});

// The signatures of WASI preview 1, with i for i32 and I for i64. Each is called with 3 for every parameter.
const ANSWERS = {
  0: "sched_yield:",
  52: "proc_raise:i",
  8: `fd_advise:iIIi fd_allocate:iII fd_close:i fd_datasync:i fd_fdstat_get:ii fd_fdstat_set_flags:ii
    fd_fdstat_set_rights:iII fd_filestat_get:ii fd_filestat_set_size:iI fd_filestat_set_times:iIIi fd_pread:iiiIi
    fd_prestat_get:ii fd_prestat_dir_name:iii fd_pwrite:iiiIi fd_read:iiii fd_readdir:iiiIi fd_renumber:ii fd_seek:iIii
    fd_sync:i fd_tell:ii fd_write:iiii path_create_directory:iii path_filestat_get:iiiii
    path_filestat_set_times:iiiiIIi path_link:iiiiiii path_open:iiiiiIIii path_readlink:iiiiii
    path_remove_directory:iii path_rename:iiiiii path_symlink:iiiii path_unlink_file:iii sock_accept:iii
    sock_recv:iiiiii sock_send:iiiii sock_shutdown:ii`,
};

test.each(
  Object.entries(ANSWERS).flatMap(([errno, all]) =>
    all.split(/\s+/).map((each) => [...each.split(":"), Number(errno)]),
  ),
)("%s(%s) links, and answers %i", async (name, letters, errno) => {
  const types = [...letters].map((letter) => (letter === "i" ? "i32" : "i64"));
  const called = await callWasi(name, types.join(" "), types.map((type) => `(${type}.const 3)`).join(" "));
  expect([called.receipt.outcome, called.errno]).toEqual(["success", errno]);
});
