// Expected values are those of encoding/json, strings and strconv in Go 1.26.
import { expect, test } from "vitest";
import { readParameters } from "./go-json.ts";
import { escapeJson, parseInt64, toLower } from "./go-text.ts";

const nested = (depth) => `{"x":${"[".repeat(depth)}${"]".repeat(depth)}}`;

test.each([
  ["keys in any case and order", ' {"pARAMS": [{"VALUE":"1", "Type":"int"}]}\n', [["int", "1"]]],
  ["a key with a long s", '{"Param\xc5\xbf":[{}]}', [["", ""]]],
  ["unknown keys", '{"a":{"Params":1},"Params":[{"b":[{}],"type":"t"}]}', [["t", ""]]],
  ["null for the whole", "null", []],
  [
    "null for a record and a field",
    '{"Params":[null,{"type":"t","type":null}]}',
    [
      ["", ""],
      ["t", ""],
    ],
  ],
  ["a second list over the first", '{"Params":[{"type":"t"},{}],"Params":[{"value":"v"}]}', [["t", "v"]]],
  ["a lone surrogate", '{"Params":[{"value":"\\ud800"}]}', [["", "\xef\xbf\xbd"]]],
  ["each byte of a broken character", '{"Params":[{"value":"\xe2\x82"}]}', [["", "\xef\xbf\xbd\xef\xbf\xbd"]]],
  ["10,000 levels", nested(9999), []],
])("reads %s", (_what, json, pairs) => {
  expect(readParameters(json)).toEqual(pairs.map(([type, value]) => ({ type, value })));
});

test.each([
  ["nothing", ""],
  ["a NUL at the end", '{"Params":[{"type":"int","value":"1"}]}\0'],
  ["a trailing comma", '{"Params":[{"type":"int","value":"1"},]}'],
  ["a byte-order mark", "\xef\xbb\xbf{}"],
  ["a bare number as a value", '{"Params":[{"type":"int","value":1}]}'],
  ["a wrong type that a later key replaces", '{"Params":1,"Params":[]}'],
  ["a list for the whole", "[]"],
  ["10,001 levels", nested(10_000)],
])("refuses %s", (_what, json) => {
  expect(readParameters(json)).toBeUndefined();
});

test("escapes controls, markup, separators and broken characters", () => {
  expect(escapeJson("\b\f\x01\x7f<&\xe2\x80\xa9\xc3\xa9\xed\xa0\x80")).toBe(
    "\\b\\f\\u0001\x7f\\u003c\\u0026\\u2029\xc3\xa9\\ufffd\\ufffd\\ufffd",
  );
});

test("lowers a dotted capital I to a plain i", () => {
  expect(toLower("\xc4\xb0NT")).toBe("int");
});

test.each([
  ["-9223372036854775808", -(2n ** 63n)],
  [`+${"0".repeat(40)}7`, 7n],
  ["9223372036854775808", undefined],
  [" 1", undefined],
  ["0x1", undefined],
  ["", undefined],
])("parses %j as an int64", (text, value) => {
  expect(parseInt64(text)).toBe(value);
});
