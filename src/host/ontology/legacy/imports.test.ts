import { describe, expect, test } from "vitest";
import {
  ALICE,
  hex,
  install,
  legacy,
  LEGACY_SIGNATURES,
  legacyText,
  newChain,
  runOnce,
  wasm,
} from "../testing/contracts.ts";
import { LEGACY_IMPORTS } from "./imports.ts";

const ARGS = "(local.get $args)";
const A = "(local.get $a)";
const SELF = "11".repeat(20);
const int = (expression) => `(call $JsonMashalResult ${expression} @int)`;
const json = (type, value) => hex(`{"type":"${type}","value":"${value}"}`);
const typed = (type, value) => ({ args: [{ type, value }] });
const block = (size) => `(local.set $a (call $malloc #${size}))`;
const unmarshal = (size, name = "JsonUnmashalInput") => `${block(size)} (call $${name} ${A} #0 ${ARGS})`;
const stringRecord = `${block(8)} (i32.store ${A} @string) (i32.store offset=4 ${A} ${ARGS})`;

/** The import, what it does, a body, the call's options, and the block that comes back. */
const CASES = [
  ["malloc", "makes a block of that many bytes", "(call $malloc #3)", {}, "000000"],
  ["malloc", "keeps an empty block apart from the next", "(call $malloc #0) (drop (call $malloc #2))", {}, ""],
  ["calloc", "multiplies", "(call $calloc #2 #3)", {}, "000000000000"],
  ["arrayLen", "counts the NUL of a literal", int("(call $arrayLen @key)"), {}, json("int", 4)],
  [
    "arrayLen",
    "is 0 for empty arguments",
    `(drop (call $malloc #9)) ${int(`(call $arrayLen ${ARGS})`)}`,
    {},
    json("int", 0),
  ],
  ["strcmp", "stops at NUL", int(`(call $strcmp ${ARGS} @key)`), { argsHex: hex("key\0x") }, json("int", 0)],
  ["strcmp", "tells a prefix from the whole", int("(call $strcmp @int @int64)"), {}, json("int", 1)],
  [
    "memcpy",
    "copies upwards over itself",
    `(drop (call $memcpy (i32.add ${ARGS} #1) ${ARGS} #2)) ${ARGS}`,
    { argsHex: "010203" },
    "010102",
  ],
  ["memset", "takes the low byte", `${block(3)} (drop (call $memset ${A} #0x1ff #2)) ${A}`, {}, "ffff00"],
  ["getTempRet0", "is 0", int("(call $getTempRet0)"), {}, json("int", 0)],
  [
    "ReadInt32Param",
    "reads a vertical bar",
    int(`(call $ReadInt32Param ${ARGS})`),
    { argsHex: "7c000000" },
    json("int", 124),
  ],
  [
    "ReadInt64Param",
    "moves the cursor by 8",
    `${block(8)} (drop (call $ReadInt64Param ${ARGS})) (i64.store ${A} (call $ReadInt64Param ${ARGS})) ${A}`,
    { argsHex: "00".repeat(8) + "0102030405060788" },
    "0102030405060788",
  ],
  [
    "ReadStringParam",
    "reads a 16-bit length",
    `(call $ReadStringParam ${ARGS})`,
    { argsHex: "fd2c01" + "61".repeat(300) },
    "61".repeat(300),
  ],
  [
    "ReadStringParam",
    "reads a 32-bit length",
    `(call $ReadStringParam ${ARGS})`,
    { argsHex: "fe020000006162" },
    "6162",
  ],
  [
    "ReadStringParam",
    "reads a 64-bit length",
    `(call $ReadStringParam ${ARGS})`,
    { argsHex: "ff010000000000000061" },
    "61",
  ],
  [
    "RawUnmashal",
    "copies the whole block",
    `${block(3)} (call $RawUnmashal ${A} #0 ${ARGS}) ${A}`,
    { argsHex: "0a0b" },
    "0a0b00",
  ],
  [
    "read_message",
    "enters its target as a block",
    "(drop (call $read_message #500 #10)) #500",
    {
      message: [
        { type: "int", value: 258 },
        { type: "float", value: 1.5 },
        { type: "string", value: "hi" },
      ],
    },
    "020100000000c03f6869",
  ],
  [
    "JsonUnmashal",
    "cuts an int to 32 bits",
    `${unmarshal(4, "JsonUnmashal")} ${A}`,
    typed("int", "4294967298"),
    "02000000",
  ],
  [
    "JsonUnmashalInput",
    "leaves no padding",
    `${unmarshal(12)} ${A}`,
    {
      args: [
        { type: "int", value: 1 },
        { type: "int64", value: -2n },
      ],
    },
    "01000000feffffffffffffff",
  ],
  ["JsonMashal", "keeps the NUL of a literal", "(call $JsonMashal @key @string)", {}, json("string", "key\\u0000")],
  [
    "JsonMashalResult",
    "prints every element unsigned",
    `${unmarshal(4)} (call $JsonMashalResult (i32.load ${A}) @int_array)`,
    typed("int_array", [1, -1, 3]),
    json("int_array", "1,4294967295,3"),
  ],
  [
    "JsonMashalResult",
    "prints wide elements signed",
    `${unmarshal(8)} (call $JsonMashalResult (i32.load ${A}) @int64_array)`,
    typed("int64_array", "1,-9007199254740993"),
    json("int64_array", "1,-9007199254740993"),
  ],
  [
    "JsonMashalParams",
    "escapes a string",
    `${stringRecord} (call $JsonMashalParams ${A})`,
    { argsHex: hex("a<") },
    hex('{"Params":[{"type":"string","value":"a\\u003c"}]}'),
  ],
  ["JsonMashalParams", "writes null for no records", "(call $JsonMashalParams #0)", {}, hex('{"Params":null}')],
  [
    "RawMashalParams",
    "puts a length before a string",
    `${stringRecord} (call $RawMashalParams ${A})`,
    { argsHex: "61".repeat(253) },
    "fdfd00" + "61".repeat(253),
  ],
  [
    "PutStorage",
    "copies the value",
    `(call $PutStorage @key ${ARGS}) (i32.store8 ${ARGS} #9) (call $GetStorage @key)`,
    { argsHex: "0102" },
    "0102",
  ],
  ["GetStorage", "gives 0 for a missing key", int("(call $GetStorage @key)"), {}, json("int", 0)],
  [
    "DeleteStorage",
    "removes the key",
    "(call $PutStorage @key @key) (call $DeleteStorage @key) (call $GetStorage @key)",
    {},
    "",
  ],
  ["GetBlockHeight", "starts at 1", int("(call $GetBlockHeight)"), {}, json("int", 1)],
  ["GetCaller", "gives the sender's bytes", "(call $GetCaller)", {}, ALICE],
  ["GetSelfAddress", "gives the contract's bytes", "(call $GetSelfAddress)", {}, SELF],
  ["callContract", "finds a name, and is the callee's caller", "(call $callContract @other @key #0)", {}, SELF],
  ["callContract", "finds 20 bytes", `(call $callContract ${ARGS} @key #0)`, { argsHex: "22".repeat(20) }, SELF],
  [
    "callContract",
    "finds 40 hex digits",
    `(call $callContract ${ARGS} @key #0)`,
    { argsHex: hex("22".repeat(20) + "\0") },
    SELF,
  ],
];

const APRIL_NAMES = {
  ReadInt32Param: "ONT_ReadInt32Param",
  ReadInt64Param: "ONT_ReadInt64Param",
  ReadStringParam: "ONT_ReadStringParam",
  JsonUnmashalInput: "ONT_JsonUnmashalInput",
  JsonMashalResult: "ONT_JsonMashalResult",
  JsonMashalParams: "ONT_JsonMashalParams",
  RawMashalParams: "ONT_RawMashalParams",
  GetCaller: "ONT_GetCallerAddress",
  GetSelfAddress: "ONT_GetSelfAddress",
  callContract: "ONT_CallContract",
  PutStorage: "ONT_Storage_Put",
  GetStorage: "ONT_Storage_Get",
  DeleteStorage: "ONT_Storage_Delete",
};

function play(code, options, engine) {
  const chain = newChain({ engine });
  install(chain, "c", code, SELF);
  install(chain, "other", legacy("(call $GetCaller)"), "22".repeat(20));
  return chain.call("c", "m", options);
}

describe.each(["jit", "interpreter"])("on the %s", (engine) => {
  test.each(CASES)("%s %s", (name, _behaviour, body, options, returnHex) => {
    for (const imported of new Set([name, APRIL_NAMES[name] ?? name])) {
      const receipt = play(wasm(legacyText(body).replace(`"${name}"`, `"${imported}"`)), options, engine);
      expect([imported, receipt.outcome, receipt.returnHex]).toEqual([imported, "success", returnHex]);
    }
  });
});

test("RuntimeNotify announces the block as it was", () => {
  const receipt = play(
    legacy(`(call $RuntimeNotify ${ARGS}) (i32.store8 ${ARGS} #7) (call $RuntimeNotify ${ARGS}) #0`),
    { argsHex: "01" },
  );
  expect(receipt.events).toEqual([
    { address: SELF, hex: "01" },
    { address: SELF, hex: "07" },
  ]);
});

test("the cases here cover every import", () => {
  const covered = new Set([...CASES.map(([name]) => name), ...Object.values(APRIL_NAMES), "RuntimeNotify"]);
  expect([...covered].sort()).toEqual([...LEGACY_IMPORTS.keys()].sort());
});

test.each([
  ["a block larger than the memory", "(call $malloc #-1)", {}, /no room/],
  ["a product past 32 bits", "(call $calloc #0x10000 #0x10000)", {}, /no room/],
  [
    "a block that would end one byte past the memory",
    `${block(1)} (call $malloc (i32.sub #65536 ${A}))`,
    {},
    /no room/,
  ],
  ["a copy downwards over itself", "(call $memcpy #16 #17 #2)", {}, /overlap/],
  ["a fill of negative length", "(call $memset #16 #0 #-1)", {}, /out of bounds/],
  ["a short int", `(call $ReadInt32Param ${ARGS})`, { argsHex: "010203" }, /past the end/],
  ["a short string", `(call $ReadStringParam ${ARGS})`, { argsHex: "0261" }, /past the end/],
  ["a short length", `(call $ReadStringParam ${ARGS})`, { argsHex: "fd00" }, /past the end/],
  ["a message of another length", "(call $read_message #500 #1)", {}, /message has 0/],
  ["broken JSON", `${unmarshal(4)} #0`, { argsHex: hex('{"Params":[') }, /not JSON/],
  ["a word for a number", `${unmarshal(4)} #0`, typed("int", "one"), /"one" is not a whole number/],
  ["an empty array", `${unmarshal(4)} #0`, typed("int_array", ""), /"" is not a whole number/],
  ["an unknown type", `${unmarshal(4)} #0`, typed("constructor", "1"), /not a type/],
  ["fields past the memory", `(call $JsonUnmashalInput #65533 #0 ${ARGS}) #0`, typed("int", 1), /out of bounds/],
  ["half a record", `${block(6)} (i32.store ${A} @int) (call $RawMashalParams ${A})`, {}, /middle of a record/],
  ["a key of 1,025 bytes", "(call $PutStorage (call $malloc #1025) @key) #0", {}, /1024 bytes/],
  ["a callee that does not exist", "(call $callContract @key @key @key)", {}, /no contract "key"/],
])("%s traps", (_what, body, options, message) => {
  expect(runOnce(legacy(body), options)).toMatchObject({ outcome: "trapped", message: expect.stringMatching(message) });
});

test.each(Object.entries(LEGACY_SIGNATURES))("%s throws nothing out, whatever it is given", (name, signature) => {
  const words = [0, 16, 65_535, 65_536, 0x7fffffff, -0x80000000, -1];
  const count = signature.split("->")[0].split("i32").length - 1;
  const operands = Array.from({ length: count }, (_, index) => `(i32.load offset=${4 * index} ${ARGS})`).join(" ");
  const chain = newChain();
  install(chain, "c", legacy(`(call $${name} ${operands}) (return #65536)`));
  for (let choice = 0; choice < words.length ** count; choice++) {
    const chosen = Int32Array.from(
      { length: count },
      (_, index) => words[Math.floor(choice / words.length ** index) % words.length],
    );
    expect(["success", "trapped"]).toContain(
      chain.call("c", "m", { argsBytes: new Uint8Array(chosen.buffer) }).outcome,
    );
  }
});

test("a call makes a bounded number of blocks", () => {
  const receipt = runOnce(legacy("(loop (drop (call $malloc #1)) (br 0)) #0", "(memory 64)"));
  expect(receipt.message).toMatch(/no more than 1000000 blocks/);
});

test.each(["(call $RuntimeNotify (local.get $a))", "(call $PutStorage @key (local.get $a))"])(
  "what %s keeps is bounded",
  (keep) => {
    const receipt = runOnce(legacy(`${block(30_000)} (loop ${keep} (br 0)) #0`), { gasLimit: 10n ** 15n });
    expect(receipt.message).toMatch(/exceed the limit of 67108864 bytes/);
  },
);

test.each([
  `(drop (call $memset ${ARGS} #1 (call $arrayLen ${ARGS})))`,
  `(drop (call $strcmp ${ARGS} @key))`,
  `(drop (call $JsonMashalResult ${ARGS} @string))`,
  `(drop (call $GetStorage ${ARGS}))`,
  `(drop (call $callContract @other @key ${ARGS}))`,
])("%s is paid for by size", (body) => {
  const [small, large] = [8, 8008].map((length) => play(legacy(`${body} #0`), { argsHex: "61".repeat(length) }));
  expect(large.outcome).toBe("success");
  expect(large.gas - small.gas).toBeGreaterThanOrEqual(1000);
});
