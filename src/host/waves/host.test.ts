import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { base58 } from "@scure/base";
import { describe, expect, test } from "vitest";
import { encodeUtf8 } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { assemble } from "../../files/index.ts";
import { createChain } from "../index.ts";
import { changedEntries, idOf, waves } from "./index.ts";
import { contractText, hex, probeChain } from "./testing/probe.ts";

const example = (name) => new Uint8Array(readFileSync(new URL(`../../../examples/${name}`, import.meta.url)));
const COUNTER = example("waves-counter/counter.wasm");
const ABI = example("waves-counter/counter.json");
const ALICE = "3P1C13iJtjeuWpuhraoMx7RbAPtuqENrA8Y";
// The ids of the first two transactions, worked out with Python's hashlib.
const IDS = ["9k3fEX3Zo298UeQgh1fGfVd25fURGxNQKNhR2feasVBh", "2Gdq2cFpKMjHVfb7cwKoicsqYF5x7Z228tFrbtybEsif"];

const newChain = (options = {}) => createChain({ chain: "waves", accounts: { alice: {}, bob: {} }, ...options });
const stored = (code) => ({
  bytecode: Buffer.from(code).toString("base64"),
  bytecodeHash: createHash("sha256").update(code).digest("hex"),
});

describe("the node's JSON", () => {
  const create = {
    type: 103,
    version: 7,
    sender: ALICE,
    contractName: "Counter",
    storedContract: stored(COUNTER),
    fee: 1,
  };
  const params = [{ type: "string", key: "shard", value: "2" }];
  const call = { type: 104, sender: ALICE, contractId: IDS[0], contractVersion: 1, callFunc: "increment_1", params };

  test("creates and calls a contract, and tells what changed", () => {
    const chain = newChain();
    const created = chain.submit({ nodeUrl: "", apiKey: "", transaction: create });
    expect([created.address, created.module]).toEqual([IDS[0], create.storedContract.bytecodeHash]);
    expect(chain.getModule(created.module).name).toBe("Counter");
    const { details } = chain.submit(call).result;
    expect(idOf(details)).toBe(IDS[1]);
    expect(changedEntries(details, IDS[0])).toEqual([{ key: "shard_2", type: "integer", value: "1" }]);
  });

  test("refuses a wrong bytecodeHash, and keeps nothing", () => {
    const chain = newChain();
    const receipt = chain.submit({ ...create, storedContract: { ...stored(COUNTER), bytecodeHash: "00" } });
    expect(receipt).toMatchObject({ outcome: "refused", message: expect.stringContaining("bytecodeHash") });
    expect(chain.getModule(stored(COUNTER).bytecodeHash)).toBeUndefined();
    expect(chain.submit(call)).toMatchObject({ outcome: "refused", code: 401 });
  });

  test("lets only the creator update, keeps the storage, and counts versions", async () => {
    const chain = newChain();
    const { stateHash } = chain.submit(create);
    const update = {
      type: 107,
      sender: ALICE,
      contractId: IDS[0],
      storedContract: stored(await assemble(contractText())),
    };
    expect(chain.submit({ ...update, sender: "bob" }).outcome).toBe("refused");
    expect(chain.submit({ ...update, storedContract: stored(hex("00")) }).code).toBe(100);
    expect(chain.submit(update)).toMatchObject({ outcome: "success", stateHash });
    expect(chain.submit(call).message).toBe("contractVersion is 1, but the contract is at version 2");
    expect(chain.submit({ ...call, contractVersion: 2 }).code).toBe(107);
  });

  test.each([
    [{ ...call, type: 4 }, /type must be 103/],
    [{ ...call, sender: ALICE.replace("Y", "Z") }, /no account/],
    [{ ...call, contractEngine: "docker" }, /Docker/],
    [{ ...call, callFunc: undefined }, /needs callFunc/],
    [{ ...call, params: [{ type: "integer", value: "9223372036854775808" }] }, /params\[0\].value must be a whole/],
    [{ ...call, params: [{ type: "binary", value: "base64:!" }] }, /not Base64/],
    [{ ...call, params: [{ type: "binary", value: "ref:alise" }] }, /Did you mean "alice"/],
    [{ ...call, payments: [{ asset: null, amount: 1 }] }, /Did you mean "assetId"/],
    [{ ...call, payments: [{ assetId: "x", amount: 1 }] }, /no asset id/],
    [{ ...create, storedContract: null }, /needs storedContract/],
  ])("explains what it cannot read (%#)", (transaction, message) => {
    expect(() => newChain().submit(transaction)).toThrow(message);
  });
});

test("an account's publicKey decides its address, and contracts see it", async () => {
  const publicKey = base58.encode(createHash("sha256").update("alice").digest());
  const { chain, ask } = await probeChain("", { accounts: { carol: { balance: 5000, publicKey } } });
  expect(chain.addressOf("carol")).toBe(ALICE);
  expect(base58.encode(ask("tx1", ["senderPublicKey"]))).toBe(publicKey);
  expect(() => chain.createAccount("dave", { publicKey: ALICE })).toThrow(/publicKey of account "dave" must be 32/);
});

describe("a module", () => {
  test("takes bare values with an ABI, and describes its parameters", () => {
    const chain = newChain();
    const { module } = chain.deploy(COUNTER, { abi: ABI });
    chain.init(module, { as: "c" });
    chain.call("c", "increment_1", { args: ["4"] });
    chain.call("c", "increment_1", { args: { shard: "4" } });
    expect(chain.listState("c", encodeUtf8("shard_4")).map(({ value }) => value)).toEqual([hex("000000000000000002")]);
    expect(() => chain.call("c", "increment_1", { args: { shart: "4" } })).toThrow(/Did you mean "shard"/);
    expect(chain.host.decode("parameter", hex("00010000030000000134"), { module, entry: "increment_1" })).toEqual([
      { key: "shard", type: "string", value: "4" },
    ]);
    const [{ name, parameter }] = chain.host.contracts(module)[0].entrypoints;
    expect([name, parameter.items[0].fields.map(({ shape }) => shape.value ?? shape.kind)]).toEqual([
      "increment_1",
      ["shard", "string", "text"],
    ]);
    expect(() => chain.deploy(COUNTER, { abi: "{}" })).toThrow(InputError);
  });

  test("is checked for all of its problems at once", async () => {
    const chain = newChain();
    const code = await assemble(`(module (import "env0" "sha265" (func)) (import "env1" "tx" (func))
      (import "env" "memory" (memory 3)) (func (drop (f32.const 1))))`);
    const { problems } = chain.host.check(chain.requests.deployRequest(code, {}));
    const expected = [/floats/, /_constructor/, /Did you mean "sha256"/, /multi-value/, /2 to 16 pages/, /__heap_base/];
    expect(problems.map(({ message }) => message)).toEqual(expected.map((each) => expect.stringMatching(each)));
    expect(chain.host.check(chain.requests.deployRequest(COUNTER, {}))).toEqual({ problems: [], warnings: [] });
    const others = [example("token/receiver.wasm"), hex("00")];
    expect([code, COUNTER, ...others].map(waves.recognises)).toEqual([true, true, false, false]);
  });

  test("with a memory of its own gets its arguments in the host's", async () => {
    const chain = newChain();
    const { module, warnings } = chain.deploy(
      await assemble(`(module (import "env0" "set_storage_int" (func $set (param i32 i32 i64) (result i32))) (memory 1)
        (global (export "__heap_base") i32 (i32.const 0)) (data (i32.const 0) "own")
        (func (export "_constructor") (param i32 i32) (result i32) (call $set (local.get 0) (local.get 1) (i64.load8_u (local.get 0)))))`),
    );
    expect(warnings[0]).toMatch(/its own memory/);
    chain.init(module, { as: "c", args: [{ type: "string", value: "key" }] });
    expect(chain.readState("c", encodeUtf8("key"))).toEqual(hex("00000000000000006f"));
  });
});

test("a chain carries on from its adapter", () => {
  const tables = new Map();
  const rows = (name) => tables.get(name) ?? tables.set(name, new Map()).get(name);
  const adapter = {
    get: (table, key) => rows(table).get(key),
    keys: (table) => rows(table).keys(),
    write: (changes) => changes.forEach(({ table, key, value }) => rows(table).set(key, value)),
  };
  newChain({ adapter }).deploy(COUNTER, { as: "code", abi: ABI });
  newChain({ adapter }).init("code", { as: "c" });
  newChain({ adapter }).call("c", "increment_1", { args: ["0"] });
  expect(newChain({ adapter }).readState("c", encodeUtf8("shard_0"))).toEqual(hex("000000000000000001"));
});

test("the trace has nested calls with their effects", async () => {
  const { call, chain } = await probeChain("", { trace: true });
  const [outer] = call("call_contract", ["ref:d", "caller"]).frames;
  expect(outer).toMatchObject({ sender: ALICE, origin: { entry: "call_contract" }, end: { outcome: "success" } });
  expect(outer.steps).toMatchObject([
    { address: chain.addressOf("d"), sender: IDS[0], steps: [{ kind: "write", key: encodeUtf8("out") }] },
  ]);
  expect(call("transfer", ["", "ref:alice", 4]).frames[0].steps).toEqual([{ kind: "transfer", to: ALICE, amount: 4n }]);
});

describe.each(["jit", "interpreter"])("limits on the %s", (engine) => {
  const LOOPS = `(data (i32.const 8) "spin") (data (i32.const 16) "fork")
    (func (export "spin") (result i32) (loop (br 0)) (i32.const 0))
    (func (export "spinThere") (param i32 i32) (result i32) (call $call_contract (local.get 0) (local.get 1) (i32.const 8) (i32.const 4)))
    (func (export "fork") (param i32 i32) (result i32)
      (loop (drop (call $call_arg_binary (local.get 0) (local.get 1)))
        (drop (call $call_contract (local.get 0) (local.get 1) (i32.const 16) (i32.const 4))) (br 0)) (i32.const 0))
    (func (export "compare") (result i32)
      (loop (call $contains (i32.const 0) (i32.const 131072) (i32.const 0) (i32.const 65536)) drop drop (br 0)) (i32.const 0))
    (func (export "silent"))`;

  test("a callee that runs out of its fuel gives its caller 111, and gasLimit caps the sum", async () => {
    const { call } = await probeChain(LOOPS, { engine });
    // The caller's body costs 7. The callee's costs 3, and each turn of its loop 2, which leaves 1 of 100.
    expect(call("spinThere", ["ref:d"], { fuelLimit: 100 })).toMatchObject({
      outcome: "rejected",
      code: 111,
      gas: 106,
    });
    const capped = call("spinThere", ["ref:d"], { fuelLimit: 100, gasLimit: 50 });
    expect(capped).toMatchObject({ outcome: "out-of-gas", code: 111, gas: 50 });
  });

  test.each([
    ["fork", ["ref:c"]],
    ["compare", []],
  ])("the host's work is bounded in %s", async (entry, args) => {
    const { call } = await probeChain(LOOPS, { engine });
    expect(call(entry, args)).toMatchObject({
      outcome: "out-of-gas",
      message: expect.stringContaining("units of work"),
    });
  });

  test("an export without a result traps, as do arguments that memory cannot hold", async () => {
    const { ask, chain } = await probeChain(LOOPS, { engine });
    expect(ask("silent")).toBe("trapped 111");
    const crowded = await assemble(contractText().replace("(i32.const 1024)", "(i32.const 131070)"));
    const { address } = chain.init(chain.deploy(crowded).module);
    const receipt = chain.call(address, "require", { args: [{ type: "string", value: "abc" }] });
    expect(receipt).toMatchObject({ outcome: "trapped", code: 111 });
  });

  // The depths are the most that wasmi 0.31.2 runs.
  test.each([
    ["frames share 131,072 slots", 999, "", 130],
    ["a call of an import takes a frame", 0, "(call $get_block_height) drop drop", 1023],
    ["plain recursion has 1,025 frames", 0, "", 1024],
  ])("%s", async (_name, locals, innermost, deepest) => {
    const { ask } = await probeChain(
      `(func $down (export "down") (param i32) (result i32) (local ${"i32 ".repeat(locals)})
        (if (local.get 0) (then (drop (call $down (i32.sub (local.get 0) (i32.const 1))))) (else ${innermost})) (i32.const 0))`,
      { engine, fuelLimit: 100_000 },
    );
    expect([deepest, deepest + 1, deepest].map((depth) => ask("down", [depth]))).toEqual([
      "done",
      "trapped 111",
      "done",
    ]);
  });
});

test("a module that cannot meet a stack limit is left as it is", () => {
  const chain = newChain();
  const program = chain.host.program(chain.deploy(COUNTER).module);
  const globals = program.module.globals.filter(({ initial }) => initial.position === 0);
  expect(globals).toEqual([]);
});
