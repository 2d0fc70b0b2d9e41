// Each test is named for the function of we-node or we-core that has the rule. Sizes are added up by hand from TxScheme.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { encodeUtf8 } from "../../common/bytes.ts";
import { assemble } from "../../files/index.ts";
import { createChain } from "../index.ts";
import { contractText, probeChain } from "./testing/probe.ts";

const UNKNOWN_ID = new Uint8Array(32).fill(7);
const EXTRA = `(data (i32.const 8) "leasemint")
  (func $mint (export "mint") (result i32)
    (call $issue (i32.const 0) (i32.const 3) (i32.const 0) (i32.const 0) (i64.const 1) (i32.const 0) (i32.const 0)) drop drop)
  (func (export "mintBoth") (param i32 i32) (result i32)
    (drop (call $mint)) (call $call_contract (local.get 0) (local.get 1) (i32.const 13) (i32.const 4)))
  (func $lease (export "lease") (param i32 i32) (result i32)
    (call $lease_address (local.get 0) (local.get 1) (i64.const 0)) drop drop)
  (func (export "leaseBoth") (param i32 i32 i32 i32) (result i32)
    (drop (call $lease (local.get 2) (local.get 3))) (drop (call $call_arg_binary (local.get 2) (local.get 3)))
    (call $call_contract (local.get 0) (local.get 1) (i32.const 8) (i32.const 5)))
  (func (export "fill") (param i32 i32 i32 i32) (result i32)
    (drop (call $set_storage_binary (i32.const 0) (i32.const 1) (i32.const 0) (local.get 0)))
    (drop (call $set_storage_binary (i32.const 0) (i32.const 2) (i32.const 0) (local.get 1)))
    (call $set_storage_binary (i32.const 0) (local.get 3) (i32.const 0) (local.get 2)))
  (func (export "badKeyThenFail") (result i32)
    (i32.add (call $set_storage_int (i32.const 0) (i32.const 0) (i64.const 1)) (i32.const 7)))`;

const shared = probeChain(EXTRA);
const stored = (code) => ({
  bytecode: Buffer.from(code).toString("base64"),
  bytecodeHash: createHash("sha256").update(code).digest("hex"),
});
const small = assemble(`(module (global (export "__heap_base") i32 (i32.const 0))
  (func (export "_constructor") (result i32) (i32.const 0)))`);

/** Pads a module with a custom section. */
async function moduleOf(bytes) {
  const code = new Uint8Array(bytes);
  const start = await small;
  const size = bytes - start.length - 4;
  code.set([...start, 0, (size & 127) | 128, ((size >> 7) & 127) | 128, size >> 14]);
  return code;
}

const create = (code, more = {}) => ({
  type: 103,
  sender: "alice",
  contractName: "c",
  storedContract: stored(code),
  ...more,
});
const callOf = (callFunc, params = []) => ({ type: 104, sender: "alice", contractId: "c", callFunc, params });

describe("ContractTransactionValidation", () => {
  const KEYS = [
    ["a key: with/signs~", true],
    ["Ключ\tя\u3000", true],
    ["я".repeat(100), true],
    ["", false],
    ["ü", false],
    ["ё", false],
    ["a\u00a0b", false],
    ["a\0", false],
    ["\x7f", false],
    ["k".repeat(101), false],
  ];

  test.each(KEYS)("validateResults on the storage key %j", async (key, isTaken) => {
    const { ask, chain } = await shared;
    expect(ask("set_storage_int", [key, 1])).toBe(isTaken ? "done" : "rejected 502");
    expect(chain.readState("c", encodeUtf8(key)) !== undefined).toBe(isTaken);
  });

  test("validateResults runs only after the contract has succeeded", async () => {
    expect((await shared).ask("badKeyThenFail")).toBe("rejected 7");
  });

  test.each(KEYS)("validateParams on the key %j", async (key, isTaken) => {
    const { chain } = await shared;
    const args = [{ key, type: "integer", value: 1 }];
    const receipts = [chain.call("c", "to_bytes", { args }), chain.submit(callOf("to_bytes", args))];
    for (const { outcome } of receipts) expect(outcome).toBe(isTaken ? "success" : "refused");
  });

  test("validateParams wants a key of its own for each parameter in the node's JSON", async () => {
    const { chain } = await shared;
    const entry = { type: "string", value: "" };
    expect(chain.submit(callOf("sha256", [entry])).message).toBe("a parameter key is empty");
    const twice = [0, 1].map(() => ({ ...entry, key: "a" }));
    expect(chain.submit(callOf("join", twice)).message).toBe('two parameters have the key "a"');
  });

  test("validateContractName", async () => {
    const [{ chain }, code] = [await shared, await small];
    const outcomes = [0, 1, 200, 201].map((n) => chain.submit(create(code, { contractName: "n".repeat(n) })).outcome);
    expect(outcomes).toEqual(["refused", "success", "success", "refused"]);
  });

  test("validateSize of a 103, which has 206 bytes besides the module", async () => {
    const { chain } = await shared;
    const [fits, over] = [await moduleOf(128_000 - 206), await moduleOf(128_001 - 206)];
    expect([fits, over].map((code) => chain.submit(create(code)).outcome)).toEqual(["success", "refused"]);
    const { module, warnings } = chain.deploy(over);
    expect(warnings[0]).toMatch(/has room for 127794/);
    expect(chain.init(module).message).toMatch(/has 128001 bytes/);
    const problems = (code) => chain.host.check(chain.requests.deployRequest(code, {})).problems.length;
    expect([fits, over].map(problems)).toEqual([0, 1]);
  });

  test("validateSize of a 104, which here has 187 bytes besides the value", async () => {
    const { ask } = await shared;
    expect(ask("sha256", [new Uint8Array(128_000 - 187)])).toHaveLength(32);
    expect(ask("sha256", [new Uint8Array(128_001 - 187)])).toBe("refused undefined");
  });

  test("validateSize of the executed transaction, which counts each key's last value", async () => {
    const { ask } = await shared;
    // The 104 has 222 bytes, the executed transaction 169, the contract's listing 38, and the three entries 27.
    const rest = 307_200 - 200_000 - 456;
    expect(ask("fill", [100_000, 100_000, rest, 3])).toBe("done");
    expect(ask("fill", [100_000, 100_000, rest + 1, 3])).toBe("rejected 502");
    expect(ask("fill", [130_000, 130_000, 130_000, 2])).toBe("done");
  });

  test("validateSize bounds a 107 only as part of the executed transaction", async () => {
    const { chain } = await shared;
    const contractId = chain.submit(create(await small)).address;
    const update = async (bytes) =>
      chain.submit({ type: 107, sender: "alice", contractId, storedContract: stored(await moduleOf(bytes)) }).outcome;
    expect([await update(307_200 - 350), await update(307_201 - 350)]).toEqual(["success", "refused"]);
  });
});

test("BytecodeValidator.checkBytecode refuses a hash in capitals", async () => {
  const transaction = create(await small);
  transaction.storedContract.bytecodeHash = transaction.storedContract.bytecodeHash.toUpperCase();
  expect((await shared).chain.submit(transaction).message).toMatch(/only small letters/);
});

test("CallContractTransactionDiff.checkCallFunc refuses _constructor, and a plain call warns", async () => {
  const { chain, call } = await shared;
  expect(chain.submit(callOf("_constructor")).outcome).toBe("refused");
  expect(call("_constructor").warnings).toEqual([expect.stringContaining("a node refuses")]);
});

test("TransferOpsSupport.contractTransfersDiff refuses a payment of an asset that does not exist", async () => {
  const { ask, chain } = await shared;
  expect(ask("caller", [], { payments: [{ assetId: chain.addressOf("d"), amount: 0 }] })).toBe("refused 503");
});

describe("ExecutedContractTransactionDiff", () => {
  test("applyContractOpsToDiff pays only contracts and assets that exist", async () => {
    const { ask, chain } = await probeChain();
    expect(ask("transfer1", ["", UNKNOWN_ID, 1, 1, 5])).toBe("rejected 503");
    expect(ask("transfer", [UNKNOWN_ID, "ref:bob", 0])).toBe("rejected 503");
    expect(ask("transfer", ["", "ref:bob", 0])).toBe("done");
    expect(chain.balanceOf("c")).toBe(1000n);
  });

  test("applyContractOpsToDiff leases only what is not leased already", async () => {
    const { ask } = await probeChain();
    expect(ask("lease_address", ["ref:bob", 1001])).toBe("rejected 503");
    expect(ask("lease_address", ["ref:bob", 600])).toHaveLength(32);
    expect(ask("lease_address", ["ref:bob", 401])).toBe("rejected 503");
    expect(ask("lease_address", ["ref:bob", 401], { amount: 1 })).toHaveLength(32);
  });

  test("applyContractOpsToDiff takes any name and decimals that can be written (writeShortString)", async () => {
    const { ask } = await shared;
    expect(ask("issue1", ["", "d".repeat(32_767), 0, 200, false])).toHaveLength(32);
    expect(ask("issue1", ["n".repeat(32_768), "", 1, 0, false])).toBe("rejected 502");
  });

  test("checkContractIssueNonces and checkContractLeaseNonces refuse ids from two contracts", async () => {
    const { ask } = await shared;
    expect([ask("mintBoth", ["ref:c"]), ask("mintBoth", ["ref:d"])]).toEqual(["done", "rejected 503"]);
    expect(["ref:c", "ref:d"].map((id) => ask("leaseBoth", [id, "ref:bob"]))).toEqual(["done", "rejected 503"]);
  });
});

test("BalanceDiffValidation.apply locks leased funds until the lease is cancelled", async () => {
  const { ask } = await probeChain();
  const lease = ask("lease_address", ["ref:bob", 600]);
  expect(ask("get_balance", ["", ""])).toBe(1000n);
  expect([401, 400, 1].map((amount) => ask("transfer", ["", "ref:bob", amount]))).toEqual([
    "rejected 503",
    "done",
    "rejected 503",
  ]);
  expect(ask("transfer", ["", "ref:bob", 5], { amount: 5 })).toBe("done");
  ask("cancel_lease", [lease]);
  expect(ask("transfer", ["", "ref:bob", 600])).toBe("done");
});

test("WASMServiceImpl.getBytecode does not know a contract until it is created", async () => {
  const { chain } = await shared;
  const text = contractText().replace(
    '(func (export "_constructor") (result i32) (i32.const 0))',
    `(data (i32.const 8) "txIdcaller") (func (export "_constructor") (result i32)
      (call $tx1 (i32.const 8) (i32.const 4)) (call $call_contract (i32.const 12) (i32.const 6)) i32.or)`,
  );
  const receipt = chain.init(chain.deploy(await assemble(text)).module);
  expect(receipt).toMatchObject({ outcome: "rejected", code: 401, message: expect.stringContaining("_constructor") });
});

test("Alias.buildAlias refuses a name that is short or has capitals", async () => {
  const { ask, chain } = await probeChain();
  chain.createAccount("carol", { aliases: ["abc", "Carol", "c.a-r@o_1"] });
  const results = ["abc", "Carol", "c.a-r@o_1"].map((alias) => ask("transfer1", ["", alias, 0, 2, 1]));
  expect(results).toEqual(["rejected 502", "rejected 502", "done"]);
});

test("AddressOrAlias.fromBytes ignores what follows an address", async () => {
  const { ask, chain } = await probeChain();
  const before = chain.balanceOf("alice");
  ask("transfer", ["", Uint8Array.of(...ask("get_tx_sender"), 9), 1]);
  expect(chain.balanceOf("alice")).toBe(before + 1n);
});

test("110 names the key", async () => {
  const { call } = await probeChain();
  expect(call("get_storage_int", ["", "счёт"]).message).toBe('the contract returned 110: the key "счёт" is missing');
  call("set_storage_bool", ["flag", true]);
  expect(call("get_storage_int", ["", "flag"]).message).toMatch(
    /"flag" holds the type boolean, and was read as integer/,
  );
});

test("a string may be { ref }, and text stays literal", async () => {
  const { chain, storage } = await probeChain();
  const set = (value) =>
    chain.call("c", "set_storage_string", { args: ["k", value].map((each) => ({ type: "string", value: each })) });
  const values = [{ ref: "bob" }, { ref: "d" }, "ref:bob"].map((value) => set(value) && storage("c").k.value);
  expect(values).toEqual([chain.addressOf("bob"), chain.addressOf("d"), "ref:bob"]);
  expect(() => set({ ref: "bop" })).toThrow(/Did you mean "bob"/);
});

// Release 0.1.0 wrote these rows: "c" holds 100, has leased out 60 and 70, and has the keys "" and "ü".
test("a store with keys and leases that are now refused opens, and its leases count", () => {
  const file = gunzipSync(readFileSync(new URL("testing/refused-rows.json.gz", import.meta.url)));
  const { rows, leases } = JSON.parse(file.toString());
  const tables = new Map();
  const tableOf = (name) => tables.get(name) ?? tables.set(name, new Map()).get(name);
  for (const [table, key, value] of rows) tableOf(table).set(key, new Uint8Array(Buffer.from(value, "base64")));
  const adapter = {
    get: (table, key) => tableOf(table).get(key),
    keys: (table) => tableOf(table).keys(),
    write: (changes) =>
      changes.forEach(({ table, key, value }) => (value ? tableOf(table).set(key, value) : tableOf(table).delete(key))),
  };
  const chain = createChain({ chain: "waves", adapter });
  const binary = (value) => ({ type: "binary", value });
  const run = (entry, ...args) => chain.call("c", entry, { args }).outcome;
  const pay = (value) => run("transfer", binary(""), binary("ref:bob"), { type: "integer", value });
  expect(["", "ü"].map((key) => run("get_storage_int", binary(""), { type: "string", value: key }))).toEqual([
    "success",
    "success",
  ]);
  expect([pay(1), run("cancel_lease", binary(leases[1])), pay(41), pay(40)]).toEqual([
    "rejected",
    "success",
    "rejected",
    "success",
  ]);
});
