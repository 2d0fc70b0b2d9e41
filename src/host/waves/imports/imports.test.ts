import { createHash, createPrivateKey, createPublicKey, sign } from "node:crypto";
import { describe, expect, test } from "vitest";
import { encodeUtf8 as text } from "../../../common/bytes.ts";
import { ASSET, hex, probeChain, PROBES } from "../testing/probe.ts";
import { IMPORTS } from "./index.ts";

// Ids, the address and BLAKE2b are worked out with Python's hashlib. The other digests are their standards' examples.
const ALICE = hex("0156f7e3635210cdf940ad8c99d6255c78a4ff56385a7605b611");
const CONTRACT = hex("81e47a19e6b29b0a65b9591762ce5143ed30d0261e5d24a3201752506b20f15c");
const THIRD_TRANSACTION = hex("fee90546920fec9b2f4a3d22a8d3a47695967d222f79b0a6ecce36838348f7fc");
const FIRST_ID = hex("68cec3703a1447a50c48d83eb0b071a307e51ab4228d4d9dd46a163c10ade47b");
const SECOND_ID = hex("668f4106a8bea4ae3029ac7a90b6b7d15c07768497ce55b808a818aa6c84b059");
const ASSET_ID = new Uint8Array(Buffer.from("3EFmP61+TR6dV2e2HsY5GdOhINw+EvNLtTdWWLusz7E=", "base64"));
const BLAKE2B_ABC = hex("bddd813c634239723171ef3fee98579b94964e3bb1cb3e427262c8c068d52319");
const NOT_TEXT = hex("ff");
const PAID = {
  payments: [
    { assetId: null, amount: 7 },
    { assetId: ASSET, amount: 3 },
  ],
};

test("the host has the 65 imports and no others", () => {
  const offered = [...IMPORTS].flatMap(([module, names]) => [...names.keys()].map((name) => `${module}.${name}`));
  expect(offered.sort()).toEqual(PROBES.map(({ module, name }) => `${module}.${name}`).sort());
  expect(offered).toHaveLength(65);
});

describe.each(["jit", "interpreter"])("on the %s", (engine) => {
  const fresh = (extra = "") => probeChain(extra, { engine });
  const shared = fresh();

  test.each([
    ["parse_int", ["+0000000000000000000000042"], 42n],
    ["parse_int", ["-9223372036854775808"], -(2n ** 63n)],
    ["parse_int", ["9223372036854775808"], "rejected 308"],
    ["parse_int", [" 1"], "rejected 308"],
    ["parse_int", [NOT_TEXT], "rejected 302"],
    ["parse_bool", ["true"], 1n],
    ["parse_bool", ["True"], "rejected 308"],
    ["to_bytes", [-2], hex("fffffffffffffffe")],
    ["to_int", [hex("0000000100000002")], 4_294_967_298n],
    ["to_int", [hex("01")], "trapped 111"],
    ["to_string_int", [-(2n ** 40n)], text("-1099511627776")],
    ["to_string_bool", [256], text("true")],
    ["to_le_bytes", [hex("010203")], hex("030201")],
    ["base_58", ["112NEpo7TZRRrLZSi2U"], text("\0\0Hello World!")],
    ["base_58", ["0"], "rejected 304"],
    ["base_58", ["z".repeat(181)], "rejected 304"],
    ["base_58", ["1".repeat(140)], "trapped 111"],
    ["to_base_58_string", ["Hello World!"], text("2NEpo7TZRRrLZSi2U")],
    ["to_base_58_string", [new Uint8Array(2048)], text("1".repeat(2048))],
    ["to_base_58_string", [new Uint8Array(2049)], text("1".repeat(2049))],
    ["to_base_58_string", [hex(`00${(58n ** 3000n).toString(16).padStart(4394, "0")}`)], text(`12${"1".repeat(3000)}`)],
    ["to_base_58_string", [new Uint8Array(16_000)], "out-of-gas 111"],
    ["binary_equals", [NOT_TEXT, NOT_TEXT], 1n],
    ["binary_equals", ["a", "ab"], 0n],
    ["string_equals", ["é", "é"], 1n],
    ["string_equals", ["a", NOT_TEXT], "rejected 302"],
    ["join", ["ab", "cd"], text("abcd")],
    ["join", [0, 3, 1022, 4], text("out\0\0\0\0")],
    ["join", [0, 100_000, 0, 100_000], "trapped 111"],
    ["contains", ["hello", "ell"], 1n],
    ["contains", ["hello", "hello!"], 0n],
    ["contains", ["hello", ""], "trapped 111"],
    ["index_of", ["é-a-a", "a"], 3n],
    ["index_of", ["a", "b"], -1n],
    ["last_index_of", ["é-a-a", "a"], 5n],
    ["last_index_of", ["abc", ""], 3n],
    ["take", ["hello", 2], text("he")],
    ["take", ["hello", 6], "rejected 305"],
    ["take_right", ["hello", 2], text("lo")],
    ["drop", ["hello", 2], text("llo")],
    ["drop", ["hello", -1], "rejected 305"],
    ["drop_right", ["hello", 2], text("hel")],
    ["sha256", ["abc"], hex("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")],
    ["keccak256", [""], hex("c5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470")],
    ["blake2b256", ["abc"], BLAKE2B_ABC],
    ["fast_hash", ["abc"], BLAKE2B_ABC],
    ["get_block_timestamp", [], 1_700_000_000_000n],
    ["get_block_height", [], 1n],
    ["block1", ["height"], hex("0000000000000001")],
    ["block1", ["constructor"], "rejected 2"],
    ["tx1", ["fee"], "rejected 2"],
    ["get_tx_sender", [], ALICE],
    ["tx1", ["sender"], ALICE],
    ["tx1", ["senderPublicKey"], hex("2bd806c97f0e00af1a1fc3328fa763a9269723c8db8fac4f93af71db186d6e90")],
    ["caller", [], hex("")],
    ["get_payments", [], 0n],
    ["get_payment_amount", [0], "rejected 503"],
    ["require", ["noted"], "done"],
    ["require", [NOT_TEXT], "rejected 302"],
    ["get_balance", ["", ""], 1000n],
    ["get_balance", [ASSET_ID, "ref:alice"], 10n],
    ["get_balance", ["", "nobody"], "rejected 502"],
    ["get_balance1", ["", "ref:c", 1, 1], 1000n],
    ["get_balance1", ["", "", 9, 1], 1000n],
    ["get_balance1", ["", "", 1, 0], "rejected 307"],
    ["get_balance1", ["", "stranger", 0, 2], "rejected 502"],
    ["transfer", ["", "ref:bob", 1001], "rejected 503"],
    ["transfer", ["", Uint8Array.of(...ALICE.subarray(0, 25), 0), 1], "rejected 502"],
    // The order of the node's checks, and the lengths that it leaves alone, are from its WASMServiceImpl.
    ["transfer", ["", "nobody", -1], "rejected 503"],
    ["transfer1", ["", "stranger", 0, 2, -1], "rejected 503"],
    ["transfer1", ["", "ref:bob", 2, 1, -1], "rejected 306"],
    ["transfer1", ["", "ref:bob", 0, 3, -1], "rejected 307"],
    ["transfer", ["short", "ref:bob", 1], "rejected 503"],
    ["get_balance", ["short", ""], 0n],
    ["get_balance", [new Uint8Array(3000), "ref:alice"], 0n],
    ["get_balance1", ["", "ref:alice", 1, 1], 0n],
    ["get_balance1", ["", "ref:alice", 1, 3], "rejected 307"],
    ["get_payment_amount", [-1], "rejected 503"],
    ["burn", ["short", 1], "rejected 503"],
    ["burn", ["short", -1], "rejected 503"],
    ["burn", ["", 1], "rejected 503"],
    ["reissue", [ASSET_ID, 1, true], "rejected 503"],
    ["issue", ["a", "b", 1, -1, true], "rejected 503"],
    ["lease_address", ["ref:bob", -1], "rejected 503"],
    ["call_contract", ["short", "f"], "rejected 401"],
    ["call_contract", ["ref:d", NOT_TEXT], "rejected 302"],
    ["set_storage_int", [0, 65_536, 1], "rejected 502"],
  ])("%s of %o", async (entry, args, expected) => {
    expect((await shared).ask(entry, args)).toEqual(expected);
  });

  test("secure_hash of alice's key is in her address", async () => {
    const hash = (await shared).ask("secure_hash", [createHash("sha256").update("alice").digest()]);
    expect(hash.subarray(0, 20)).toEqual(ALICE.subarray(2, 22));
  });

  test("sig_verify takes what OpenSSL signs, under the Curve25519 form of the key", async () => {
    const { ask } = await shared;
    const keyOf = (id, secret) =>
      createPrivateKey({
        key: Buffer.concat([hex(`302e020100300506032b65${id}04220420`), secret]),
        format: "der",
        type: "pkcs8",
      });
    const publicOf = (key) => createPublicKey(key).export({ format: "der", type: "spki" }).subarray(-32);
    const signs = new Set();
    for (let seed = 0; seed < 6; seed++) {
      const secret = Buffer.alloc(32, seed);
      const key = publicOf(keyOf("6e", createHash("sha512").update(secret).digest().subarray(0, 32)));
      const signature = sign(null, text("pay"), keyOf("70", secret));
      signature[63] |= publicOf(keyOf("70", secret))[31] & 0x80;
      signs.add(signature[63] >> 7);
      expect([ask("sig_verify", ["pay", signature, key]), ask("sig_verify", ["pax", signature, key])]).toEqual([
        1n,
        0n,
      ]);
    }
    expect(signs.size).toBe(2);
    // Under the key of order 2, this signature fits every message whose challenge is even.
    const forged = hex("01".padEnd(128, "0"));
    for (const message of "abcdef") expect(ask("sig_verify", [message, forged, new Uint8Array(32)])).toBe(0n);
    expect(ask("sig_verify", ["pay", "short", "short"])).toBe(0n);
  });

  test.each([
    ["int", -5n, -5n],
    ["bool", 2, 1n],
    ["bool", 256, 0n],
    ["binary", NOT_TEXT, NOT_TEXT],
    ["string", NOT_TEXT, text("\ufffd")],
  ])("storage keeps the %s %o, for any contract to read", async (type, value, expected) => {
    const { ask } = await fresh();
    expect(ask("contains_key", ["", "ключ"])).toBe(0n);
    ask(`set_storage_${type}`, ["ключ", value]);
    expect(ask("contains_key", ["", "ключ"])).toBe(1n);
    expect(ask(`get_storage_${type}`, ["ref:c", "ключ"])).toEqual(expected);
    expect(ask(`get_storage_${type}`, ["ref:d", "ключ"])).toBe("rejected 110");
  });

  test.each(["", "1"])("payments are read by index (env%s)", async (suffix) => {
    const { ask } = await fresh();
    expect(ask(`get_payments${suffix}`, [], PAID)).toBe(2n);
    expect(ask(`get_payment_asset_id${suffix}`, [1], PAID)).toEqual(ASSET_ID);
    expect(ask(`get_payment_amount${suffix}`, [-1], PAID)).toBe("rejected 2");
    expect(ask(`get_payment_asset_id${suffix}`, [-1], PAID)).toBe("rejected 2");
    expect(ask(`get_payment_amount${suffix}`, [2], PAID)).toBe("rejected 503");
    expect(ask(`get_payment_amount${suffix}`, [0], PAID)).toBe(7n);
    expect(ask(`get_payments${suffix}`, [], PAID)).toBe("refused 503");
  });

  test("a wide index of a payment counts by its low half only when it is negative", async () => {
    const { ask } = await fresh();
    expect(ask("get_payment_amount1", [2 ** 32], PAID)).toBe("rejected 503");
    expect(ask("get_payment_amount1", [2 ** 31], PAID)).toBe("rejected 503");
    expect(ask("get_payment_amount1", [2 - 2 ** 32], PAID)).toBe("rejected 2");
    expect(ask("get_payment_amount1", [1 - 2 ** 32], PAID)).toBe(3n);
  });

  test("the transaction's id follows from the number before it", async () => {
    expect((await fresh()).ask("tx1", ["txId"])).toEqual(THIRD_TRANSACTION);
  });

  test("transfers reach addresses, aliases and contracts", async () => {
    const { ask, chain } = await fresh();
    ask("transfer", ["", "ref:bob", 1]);
    ask("transfer1", ["", "miner", 0, 2, 20]);
    ask("transfer1", ["", "ref:d", 1, 1, 300]);
    expect(["bob", "c", "d"].map((name) => chain.balanceOf(name))).toEqual([21n, 679n, 300n]);
  });

  test.each(["issue", "issue1"])("an asset from %s can be burnt, and reissued while its flag allows", async (entry) => {
    const { ask, chain } = await fresh();
    expect(ask(entry, ["Gold", "Shiny", 100, 2, true])).toEqual(FIRST_ID);
    expect(ask("burn", [FIRST_ID, 101])).toBe("rejected 503");
    expect(ask("burn", [FIRST_ID, 30])).toBe("done");
    expect(ask("reissue", [FIRST_ID, 0, true])).toBe("rejected 503");
    expect(ask("reissue", [FIRST_ID, 2n ** 63n - 1n, true])).toBe("rejected 503");
    expect(ask("reissue", [FIRST_ID, 5, false])).toBe("done");
    expect(ask("reissue", [FIRST_ID, 5, true])).toBe("rejected 503");
    expect(chain.host.receiptFields(undefined).assets.c).toEqual({
      "848GGPHWoUSq32mrCuNaW6HDaTrf1rsSpbubYVVKrwTx": "75",
    });
  });

  test("ids count up within a transaction, and run out after 126", async () => {
    const { call, chain } = await fresh(`(func (export "many") (param $n i32) (result i32) (local $at i32)
      (loop (call $issue (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0) (i64.const 1) (i32.const 0) (i32.const 0))
        drop (local.set $at) drop (br_if 0 (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
      (call $set_storage_binary (i32.const 0) (i32.const 3) (local.get $at) (i32.const 32)))`);
    call("many", [2]);
    expect(chain.readState("c", text("out")).subarray(5)).toEqual(SECOND_ID);
    expect([call("many", [126]).code, call("many", [127]).code]).toEqual([undefined, 503]);
  });

  test.each([
    ["lease_address", "ref:bob"],
    ["lease_alias", "miner"],
  ])("a lease from %s can be cancelled once", async (entry, recipient) => {
    const { ask } = await fresh();
    expect(ask(entry, [recipient, 5])).toEqual(FIRST_ID);
    expect([ask("cancel_lease", [FIRST_ID]), ask("cancel_lease", [FIRST_ID])]).toEqual(["done", "rejected 503"]);
  });

  const CALLER = `(data (i32.const 8) "keep")
    (func (export "keep") (param i64 i32 i32 i32 i32 i32) (result i32)
      (drop (call $set_storage_int (i32.const 8) (i32.const 1) (local.get 0)))
      (drop (call $set_storage_bool (i32.const 8) (i32.const 2) (local.get 1)))
      (drop (call $set_storage_binary (i32.const 8) (i32.const 3) (local.get 2) (local.get 3)))
      (call $set_storage_string (i32.const 8) (i32.const 4) (local.get 4) (local.get 5)))
    (func $send (export "send") (param i32 i32) (result i32)
      (call $call_arg_int (i64.const -7)) (call $call_arg_bool (i32.const 1))
      (drop (call $call_arg_binary (i32.const 0) (i32.const 3))) (drop (call $call_arg_string (i32.const 8) (i32.const 4)))
      (drop (call $call_payment (i32.const 0) (i32.const 0) (i64.const 40)))
      (call $call_contract (local.get 0) (local.get 1) (i32.const 8) (i32.const 4)))
    (func (export "retry") (param i32 i32 i32 i32) (result i32)
      (call $call_arg_int (i64.const 1)) (drop (call $call_payment (i32.const 0) (i32.const 0) (i64.const 1)))
      (drop (call $call_contract (local.get 0) (local.get 1) (local.get 2) (local.get 3)))
      (call $send (local.get 0) (local.get 1)))`;

  test("queued arguments and payments reach the callee, and not those of a call that failed", async () => {
    const { ask, chain, storage } = await fresh(CALLER);
    expect(ask("retry", ["ref:d", NOT_TEXT])).toBe("done");
    expect(Object.values(storage("d")).map(({ value }) => value)).toEqual(["-7", true, "base64:b3V0", "keep"]);
    expect(chain.balanceOf("d")).toBe(40n);
  });

  test("call_contract_params passes a list, and the callee knows its caller", async () => {
    const { ask, chain } = await fresh();
    expect(ask("call_contract_params", ["ref:d", "to_bytes", hex("00010000000000000000000009")])).toBe("done");
    expect(chain.readState("d", text("out"))).toEqual(hex("02000000080000000000000009"));
    ask("call_contract", ["ref:d", "caller"]);
    expect(chain.readState("d", text("out")).subarray(5)).toEqual(CONTRACT);
  });

  test("a range outside memory fails the call, in any import that reads it", async () => {
    const { call } = await shared;
    // The four that make views do pointer arithmetic only.
    for (const { entry, takes } of PROBES.filter(({ name }) => !/^(take|drop)/.test(name))) {
      const parts = takes.split(" ");
      for (const [place, part] of parts.entries()) {
        if (part !== "B") continue;
        for (const range of [
          [-1, 8],
          [131_070, 32],
          [8, -1],
        ]) {
          const args = parts.flatMap((each, index) => (index === place ? range : each === "B" ? ["ref:d"] : [1]));
          expect(["trapped", "rejected"], `${entry} ${args}`).toContain(call(entry, args).outcome);
        }
      }
    }
  });
});
