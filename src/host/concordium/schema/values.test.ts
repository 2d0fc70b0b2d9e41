import { describe, expect, it } from "vitest";
import { InputError } from "../../../common/errors.ts";
import { decodeValue, encodeValue } from "./index.ts";
import { bytes, enumOf, name, struct, type, u32, unnamed } from "./testing/hex.ts";

const ZERO_ACCOUNT = "2wkBET2rRgE8pahuaczxKbmv7ciehqsne57F9gtzf1PVdr2VP3";
const manyVariants = (count) =>
  enumOf(Object.fromEntries(Array.from({ length: count }, (_, tag) => [`V${tag}`, "02"])));

describe("a value goes both ways", () => {
  it.each([
    ["Unit", "00", null, ""],
    ["Bool", "01", true, "01"],
    ["U8", "02", 255, "ff"],
    ["U16", "03", 258, "0201"],
    ["U32", "04", 4294967295, "ffffffff"],
    ["U64 that is safe", "05", 9007199254740991, "ffffffffffff1f00"],
    ["U64 that is not", "05", 9007199254740993n, "0100000000002000"],
    ["I8", "06", -128, "80"],
    ["I16", "07", -2, "feff"],
    ["I32", "08", -2147483648, "00000080"],
    ["I64", "09", -9223372036854775808n, "0000000000000080"],
    ["Amount", "0a", "1000000", "40420f0000000000"],
    ["AccountAddress", "0b", ZERO_ACCOUNT, "00".repeat(32)],
    ["ContractAddress", "0c", { index: 3, subindex: 1 }, "0300000000000000 0100000000000000"],
    ["Timestamp", "0d", "1970-01-01T00:00:01+00:00", "e803000000000000"],
    ["Timestamp with milliseconds", "0d", "1970-01-01T00:00:00.010+00:00", "0a00000000000000"],
    ["Timestamp in year 10000", "0d", "+10000-01-01T00:00:00+00:00", "00dc1fd277e60000"],
    ["Timestamp past all dates", "0d", "9223372036854775807", "ffffffffffffff7f"],
    ["Duration", "0e", "0d 0h 1m 5s 536ms", "0000010000000000"],
    ["Pair", "0f 02 01", [7, false], "07 00"],
    ["List", "10 01 02", [1, 2], "0200 01 02"],
    ["Set, in the order given", "11 00 02", [2, 1], "02 02 01"],
    ["Map", "12 03 02 01", [[5, true]], "0100000000000000 05 01"],
    ["Array", "13 02000000 02", [1, 2], "01 02"],
    ["Struct", struct({ größe: "02", ["__proto__"]: "01" }), { größe: 1, ["__proto__"]: false }, "01 00"],
    ["Struct without fields", "14 02", [], ""],
    ["Enum", enumOf({ None: "02", Some: unnamed("02") }), { Some: [9] }, "01 09"],
    ["Enum of 256", manyVariants(256), { V255: [] }, "ff"],
    ["Enum of 257", manyVariants(257), { V255: [] }, "ff00"],
    ["String", "16 00", "é", "02 c3a9"],
    ["U128", "17", "340282366920938463463374607431768211455", "ff".repeat(16)],
    ["I128", "18", "-1", "ff".repeat(16)],
    ["ContractName", "19 01", { contract: "a" }, "0600 696e69745f61"],
    ["ReceiveName", "1a 01", { contract: "a", func: "b.c" }, "0500 612e622e63"],
    ["ULeb128", "1b 05000000", "624485", "e58e26"],
    ["ILeb128", "1c 05000000", "-123456", "c0bb78"],
    ["ILeb128 with a byte for its sign", "1c 02000000", "64", "c000"],
    ["ByteList", "1d 00", "abcd", "02 abcd"],
    ["ByteArray", "1e 02000000", "abcd", "abcd"],
    ["TaggedEnum", `1f ${u32(1)} fe ${name("Mint")} 02`, { Mint: [] }, "fe"],
  ])("%s", (_name, schema, json, hex) => {
    expect(encodeValue(type(schema), json)).toEqual(bytes(hex));
    expect(decodeValue(type(schema), bytes(hex))).toEqual(json);
  });
});

describe("input", () => {
  it.each(["02", "05", "09", "0a", "0d", "0e", "17", "1b 01000000"])(
    "takes any form of integer for type %s",
    (schema) => {
      for (const json of [42, 42n, "42"]) expect(encodeValue(type(schema), json)[0]).toBe(42);
    },
  );

  it.each([
    ["1d 00", "0xABcd", "02 abcd"],
    ["0c", { index: "2" }, "0200000000000000 0000000000000000"],
    ["0c", "<2,1>", "0200000000000000 0100000000000000"],
    ["0d", "1970-01-01 01:00:01.0009+01:00", "e803000000000000"],
    ["0e", "500ms  500ms", "e803000000000000"],
  ])("of type %s may be %j", (schema, json, hex) => {
    expect(encodeValue(type(schema), json)).toEqual(bytes(hex));
  });

  it("may name an account or an instance", () => {
    const resolve = (text) => ({ alice: ZERO_ACCOUNT, token: "<1,0>" })[text];
    const encode = (json) => encodeValue(type("0f 0b 0c"), json, "args", resolve);
    expect(encode(["alice", "token"])).toEqual(bytes(`${"00".repeat(32)} 01 ${"00".repeat(15)}`));
    expect(() => encode(["token", "token"])).toThrow(/^args\[0\]: .* "token", and no account has that name$/);
  });
});

describe("a value that does not fit", () => {
  const transfers = type(`10 01 ${struct({ amount: "02", to: enumOf({ Account: unnamed("0b"), Burn: "02" }) })}`);

  it.each([
    [{ amount: 256, to: { Burn: [] } }, "args[0].amount: expected U8 (a whole number from 0 to 255), but got 256"],
    [{ to: { Burn: [] } }, "args[0].amount: expected U8 (a whole number from 0 to 255), but got nothing"],
    [{ amuont: 1 }, 'args[0]: there is no field "amuont". Did you mean "amount"?'],
    [{ amount: 1, to: { burn: [] } }, 'args[0].to: there is no variant "burn". Did you mean "Burn"?'],
    [{ amount: 1, to: "Burn" }, 'args[0].to: expected Enum (an object with one key, as in {"Variant": []}'],
    [{ amount: 1, to: { Account: ["\u001b"] } }, /^args\[0\].to.Account\[0\]: expected AccountAddress .*"\\u\{1b\}"$/],
  ])("gets its path and the type expected: %j", (json, message) => {
    expect(() => encodeValue(transfers, [json], "args")).toThrow(message);
  });

  it.each([
    ["01", 1, "Bool"],
    ["02", 1.5, "U8"],
    ["02", "", "U8"],
    ["05", -1, "U64"],
    ["05", 2 ** 60, "may have been rounded"],
    ["06", 128, "from -128 to 127"],
    ["18", 2n ** 127n, "from -2^127 to 2^127 - 1"],
    ["0a", "1.5", "microCCD"],
    ["0c", { index: 0, subindex: -1 }, "value.subindex"],
    ["0d", "2023-02-29T00:00:00Z", "Timestamp"],
    ["0d", "1969-12-31T23:59:59Z", "from 1970 on"],
    ["0e", "1w", "Duration"],
    ["0e", "18446744073709551615d", "below 2^64"],
    ["10 00 00", Array(256).fill(null), "up to 255 items"],
    ["13 02000000 02", [1], "an array of 2 items), but got an array of 1 item"],
    ["16 00", "é".repeat(128), "but got 256 bytes"],
    ["16 00", "\ud800", "surrogate"],
    ["1a 01", { contract: "a" }, '"func" must be text'],
    ["1b 01000000", 128, "from 0 to 127"],
    ["1b 00000000", 0, "no number fits"],
    ["1c 01000000", -65, "from -64 to 63"],
    ["1d 00", "abc", "even number of digits"],
    ["1e 02000000", "ab", "hex of 2 bytes), but got 1 byte"],
    [struct({ toString: "02" }), {}, "but got nothing"],
  ])("is refused for type %s", (schema, json, message) => {
    expect(() => encodeValue(type(schema), json)).toThrow(InputError);
    expect(() => encodeValue(type(schema), json)).toThrow(message);
  });
});

describe("decoding", () => {
  it.each([
    [struct({ "a b": "0f 02 04" }), "01 0203", 'return["a b"][1], at byte 1: U32 needs 4 bytes, with 2 left'],
    ["01", "02", "return, at byte 0: 2 is not a Bool"],
    [enumOf({ A: "02" }), "01", "no variant has the tag 1"],
    ["16 00", "01 ff", "not UTF-8"],
    ["19 00", "01 61", '"a" is not a ContractName'],
    ["1b 01000000", "8000", "longer than its limit of 1"],
  ])("says where bytes are no value of type %s", (schema, hex, message) => {
    expect(() => decodeValue(type(schema), bytes(hex), "return")).toThrow(message);
  });

  it("ignores bytes after the value", () => {
    expect(decodeValue(type("02"), bytes("01 02"))).toBe(1);
  });

  it("writes the highest timestamp as the Web SDK does", () => {
    expect(decodeValue(type("0d"), bytes("ff".repeat(8)))).toBe("1969-12-31T23:59:59.999+00:00");
  });
});
