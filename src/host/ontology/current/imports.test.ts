import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import {
  ALICE,
  current,
  CURRENT_SIGNATURES,
  escaped,
  hex,
  install,
  legacy,
  newChain,
  runOnce,
} from "../testing/contracts.ts";
import { CURRENT_IMPORTS } from "./imports.ts";

const [SELF, OTHER] = ["11".repeat(20), "22".repeat(20)];
const INPUT = "(call $get_input #0)";
const word = (expression) => `(i32.store #900 ${expression}) (call $return #900 #4)`;
const STORE = `${INPUT} (call $storage_write #0 #1 #1 #4)`;
const CALL_OTHER = `${INPUT} (drop (call $call_contract #0 #0 #20))`;
const RELAY = `${CALL_OTHER} (call $get_call_output #100) (call $return #100 (call $call_output_length))`;

/** The import, what it does, a body, the input, and the output. */
const CASES = [
  ["input_length", "counts the input", word("(call $input_length)"), "0a0b0c", "03000000"],
  ["get_input", "copies the input", "(call $get_input #1) (call $return #0 #3)", "0a0b", "000a0b"],
  ["return", "does not come back", "(call $return #0 #1) unreachable", "", "00"],
  ["debug", "lets a bad range pass", "(call $debug #-1 #5) (call $return #0 #1)", "", "00"],
  ...["#65535 #2", "#65537 #0", "#-1 #1", "#0 #-1"].map((range) => [
    "panic",
    `comes back from the bad range ${range}`,
    `(call $panic ${range}) (call $return #0 #1)`,
    "",
    "00",
  ]),
  ["timestamp", "counts seconds", "(i64.store #0 (call $timestamp)) (call $return #0 #8)", "", "00f1536500000000"],
  ["block_height", "follows the chain", word("(call $block_height)"), "", "02000000"],
  ["self_address", "is the contract's", "(call $self_address #0) (call $return #0 #20)", "", SELF],
  [
    "caller_address",
    "is zero without a calling contract",
    `${INPUT} (call $caller_address #0) (call $return #0 #20)`,
    ALICE,
    "00".repeat(20),
  ],
  ["entry_address", "is the first contract's", "(call $entry_address #0) (call $return #0 #20)", "", SELF],
  ["check_witness", "holds for the sender", `${INPUT} ${word("(call $check_witness #0)")}`, ALICE, "01000000"],
  ["check_witness", "fails for the contract itself", `${INPUT} ${word("(call $check_witness #0)")}`, SELF, "00000000"],
  ["current_blockhash", "gives its length", word("(call $current_blockhash #0)"), "", "20000000"],
  ["current_txhash", "gives its length", word("(call $current_txhash #0)"), "", "20000000"],
  [
    "sha256",
    "hashes a range",
    `${INPUT} (call $sha256 #0 #3 #0) (call $return #0 #32)`,
    hex("abc"),
    "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
  ],
  ["storage_read", "gives all ones for a missing key", word("(call $storage_read #0 #1 #0 #0 #0)"), "", "ffffffff"],
  [
    "storage_read",
    "reads from an offset, and gives the full length",
    `${STORE} (i32.store #100 (call $storage_read #0 #1 #104 #2 #1)) (call $return #100 #7)`,
    "6b01020304",
    "04000000020300",
  ],
  [
    "storage_read",
    "stops at the end of the value",
    `${STORE} (drop (call $storage_read #0 #1 #100 #-1 #3)) (call $return #100 #2)`,
    "6b01020304",
    "0400",
  ],
  [
    "storage_write",
    "keeps an empty value",
    `(call $storage_write #0 #1 #0 #0) ${word("(call $storage_read #0 #1 #0 #0 #0)")}`,
    "",
    "00000000",
  ],
  [
    "storage_delete",
    "removes the key",
    `${STORE} (call $storage_delete #0 #1) ${word("(call $storage_read #0 #1 #0 #0 #0)")}`,
    "6b",
    "ffffffff",
  ],
  [
    "call_contract",
    "gives the output's length",
    `${INPUT} ${word("(call $call_contract #0 #0 #0)")}`,
    OTHER,
    "3d000000",
  ],
  ["call_output_length", "is 0 before any call", word("(call $call_output_length)"), "", "00000000"],
  [
    "get_call_output",
    "shows a callee its addresses, and its caller as a witness",
    RELAY,
    OTHER,
    `${OTHER}${SELF}${SELF}01`,
  ],
];

const REPORTER = current(`(call $self_address #0) (call $caller_address #20) (call $entry_address #40)
  (i32.store8 #60 (call $check_witness #20)) (call $return #0 #61)`);

function chainWith(body, other = REPORTER, options = {}) {
  const chain = newChain({ time: 1_700_000_000_999, ...options });
  install(chain, "c", current(body), SELF);
  install(chain, "other", other, OTHER);
  chain.nextBlock();
  return chain;
}

describe.each(["jit", "interpreter"])("on the %s", (engine) => {
  test.each(CASES)("%s %s", (_name, _behaviour, body, argsHex, returnHex) => {
    const receipt = chainWith(body, REPORTER, { engine }).call("c", "", { argsHex });
    expect([receipt.outcome, receipt.returnHex]).toEqual(["success", returnHex]);
  });

  test("128 calls nest, and one more traps", () => {
    const body = `${INPUT} (if (i32.load #20) (then (i32.store #20 (i32.sub (i32.load #20) #1)) (drop (call $call_contract #0 #0 #24))))`;
    const chain = chainWith(body, REPORTER, { engine });
    expect(["80", "81"].map((depth) => chain.call("c", "", { argsHex: SELF + depth }).outcome)).toEqual([
      "success",
      "trapped",
    ]);
  });
});

test("the tests here cover all 24 imports", () => {
  const covered = new Set([
    ...CASES.map(([name]) => name),
    "panic",
    "notify",
    "contract_create",
    "contract_migrate",
    "contract_destroy",
  ]);
  expect([...covered].map((name) => `ontio_${name}`).sort()).toEqual([...CURRENT_IMPORTS.keys()].sort());
  expect(covered.size).toBe(24);
});

test("a panic rejects with its text, from a callee too, and nothing is kept", () => {
  const chain = chainWith(
    `(call $storage_write #0 #1 #0 #1) ${CALL_OTHER}`,
    current("(call $panic #0 #3)", '(data (i32.const 0) "no\\1b")'),
  );
  expect(chain.call("c", "", { argsHex: OTHER })).toMatchObject({
    outcome: "rejected",
    message: "no\\u{1b}",
    code: undefined,
  });
  expect(chain.listState("c")).toEqual([]);
});

test("a notification is decoded as the node shows it", () => {
  const fields = [
    "0102000000" + hex("hi"),
    "0001000000ab",
    `02${"00".repeat(19)}01`,
    "0301",
    `04${"ff".repeat(16)}`,
    `0501${"00".repeat(31)}`,
  ];
  const argsHex = `${hex("evt\0")}1006000000${fields.join("")}`;
  const receipt = chainWith(`${INPUT} (call $notify #0 (call $input_length)) (call $notify #0 #5)`).call("c", "", {
    argsHex,
  });
  const value = ["hi", "ab", "AFmseVrdL9f9oyCzZefL9tG6UbvhUMqNMV", true, "-1", `${"00".repeat(31)}01`];
  expect(receipt.events).toEqual([
    { address: SELF, hex: argsHex, value },
    { address: SELF, hex: hex("evt\0\x10"), value: btoa("evt\0\x10") },
  ]);
});

test("debug lines go to the trace, and tracing changes no gas", () => {
  const [traced, plain] = [true, false].map((trace) =>
    chainWith(`${INPUT} (call $debug #0 #2)`, REPORTER, { trace }).call("c", "", { argsHex: hex("hi") }),
  );
  expect(traced.frames[0].steps).toEqual([{ kind: "print", text: "hi" }]);
  expect(traced.gas).toBe(plain.gas);
});

test("the block's hash changes with the block, and the transaction's with each transaction", () => {
  const chain = chainWith(
    "(drop (call $current_blockhash #0)) (drop (call $current_txhash #32)) (call $return #0 #64)",
  );
  const hashes = () => chain.call("c", "").returnHex.match(/.{64}/g);
  const [first, second] = [hashes(), hashes()];
  chain.nextBlock();
  expect([first[0] === second[0], first[1] === second[1], first[0] === hashes()[0]]).toEqual([true, false, false]);
});

test("a write costs the chain's 4,000 for each started KiB", () => {
  const [within, beyond] = [1023, 1024].map(
    (length) => runOnce(current(`(call $storage_write #0 #1 #0 #${length})`)).gas,
  );
  expect(beyond - within).toBe(4000);
});

test.each([
  ["a notification of 64 KiB", "(call $notify #0 #65536)", /shorter than/],
  ["an offset past the value", `${STORE} (drop (call $storage_read #0 #1 #0 #0 #5))`, /offset 5/],
  ["a call of no contract", "(drop (call $call_contract #0 #0 #0))", /no contract at 0{40}/],
  ["output past the memory", "(call $return #65535 #2)", /out of bounds/],
  ["an address past the memory", "(call $self_address #65517)", /out of bounds/],
])("%s traps", (_what, body, message) => {
  expect(runOnce(current(body))).toMatchObject({ outcome: "trapped", message: expect.stringMatching(message) });
});

test("a contract of the 2018 VM cannot be called", () => {
  expect(chainWith(CALL_OTHER, legacy("#0")).call("c", "", { argsHex: OTHER }).message).toMatch(/2018 VM/);
});

test.each(Object.entries(CURRENT_SIGNATURES))("%s throws nothing out, whatever it is given", (name, signature) => {
  const count = signature.split("->")[0].split("i32").length - 1;
  const operands = Array.from({ length: count }, (_, index) => `(i32.load #${4 * index})`).join(" ");
  const chain = chainWith(`${INPUT} (call $storage_write #0 #0 #0 #9) (call $${name} ${operands}) return`);
  for (let index = 0; index < Math.max(count, 1); index++) {
    for (const bad of [65_535, 65_537, 0x7fffffff, -0x80000000, -1]) {
      const argsBytes = new Uint8Array(Int32Array.from({ length: count }, (_, at) => (at === index ? bad : 0)).buffer);
      expect(["success", "trapped", "rejected"]).toContain(chain.view("c", "", { argsBytes }).outcome);
    }
  }
});

describe("the life of a contract", () => {
  const child = current("(drop (call $storage_read #0 #1 #0 #1 #0)) (call $return #0 #1)");
  const childAddress = createHash("ripemd160").update(createHash("sha256").update(child).digest()).digest("hex");
  const make = (how, { code = child, vm = 3, name = 0, after = "" } = {}) =>
    current(
      `(i32.store8 #1 #42) (call $storage_write #0 #1 #1 #1)
       (i32.store #520 (call $contract_${how} #1000 #${code.length} #${vm} #0 #${name} ${"#0 ".repeat(8)} #500)) ${after} (call $return #500 #21)`,
      `(data (i32.const 1000) "${escaped(code)}")`,
    );

  test("creation gives the code's address, once, for the chain's price", () => {
    const chain = newChain();
    install(chain, "c", make("create"));
    const receipt = chain.call("c", "");
    expect(receipt.returnHex).toBe(`${childAddress}14`);
    expect(Math.floor(receipt.gas / 10_000)).toBe(2000);
    expect(chain.call(childAddress, "").returnHex).toBe("00");
    expect(chain.call("c", "").message).toMatch(/is taken/);
  });

  test("migration moves the storage, and later writes do not follow it", () => {
    const chain = newChain();
    install(chain, "c", make("migrate", { after: "(call $storage_write #0 #1 #0 #1)" }));
    expect(chain.call("c", "").returnHex).toBe(`${childAddress}14`);
    expect(chain.call(childAddress, "").returnHex).toBe("2a");
    expect(chain.call("c", "").outcome).toBe("refused");
  });

  test("a migration that fails afterwards is undone", () => {
    const chain = newChain();
    install(chain, "c", make("migrate", { after: "unreachable" }));
    expect([1, 2].map(() => chain.call("c", "").message)).toEqual(Array(2).fill(expect.stringMatching(/^unreachable/)));
    expect(chain.call(childAddress, "").outcome).toBe("refused");
  });

  test("destruction ends the call, and the address cannot be used again", () => {
    const chain = newChain();
    install(chain, "c", current("(call $contract_destroy) unreachable"));
    expect([chain.call("c", ""), chain.call("c", ""), chain.init("c")].map(({ outcome }) => outcome)).toEqual([
      "success",
      "refused",
      "refused",
    ]);
  });

  test("a destroyed contract's storage shows nowhere, and no other code can take its address", () => {
    const chain = newChain();
    install(chain, "c", current("(call $storage_write #0 #1 #0 #1) (call $contract_destroy)"), SELF);
    install(chain, "other", child, OTHER);
    expect(chain.call("c", "")).toMatchObject({ outcome: "success", stateHash: undefined });
    expect(chain.host.receiptFields(SELF)).toEqual({ storage: {} });
    expect(chain.host.stateHash(SELF)).toBe(chain.host.stateHash(OTHER));
    expect(chain.init("other", { address: SELF }).outcome).toBe("refused");
  });

  test.each([
    ["another VM", { vm: 1 }, /VM type/],
    ["a long name", { name: 253 }, /252 bytes/],
    ["code that is not Wasm", { code: Uint8Array.of(1, 2, 3) }, /refused/],
    ["code for the 2018 VM", { code: legacy("#0") }, /no parameters/],
  ])("creation with %s traps", (_what, options, message) => {
    expect(runOnce(make("create", options))).toMatchObject({
      outcome: "trapped",
      message: expect.stringMatching(message),
    });
  });
});
