import ts from "typescript";
import { describe, expect, it } from "vitest";
import type { Shape } from "../chain/shape.ts";
import { parameterTemplate, Random, randomValue, TYPESCRIPT_HELPERS, typeScriptType } from "./index.ts";

const u8: Shape = { kind: "integer", name: "U8", min: 0n, max: 255n, form: "number" };
const i64: Shape = { kind: "integer", name: "I64", min: -(2n ** 63n), max: 2n ** 63n - 1n, form: "number" };
const amount: Shape = { kind: "integer", name: "Amount", min: 0n, max: 2n ** 64n - 1n, form: "string" };
const account: Shape = { kind: "account", examples: ["nobody"] };
const nothing: Shape = { kind: "variants", variants: [] };
const named = (members) => Object.entries(members).map(([name, shape]) => ({ name, shape }));
const record = (fields): Shape => ({ kind: "record", fields: named(fields) });
const variants = (members): Shape => ({ kind: "variants", variants: named(members) });
const list = (item, minLength = 0, maxLength = 255): Shape => ({ kind: "list", item, minLength, maxLength });
const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, u8);

const transfer = record({
  amount,
  to: variants({ Account: { kind: "tuple", items: [account] }, Burn: { kind: "tuple", items: [] } }),
  memo: { kind: "bytes", minLength: 0, maxLength: 255 },
  pin: list(u8, 3, 3),
});
const typed = (type, value) => record({ type: { kind: "constant", value: type }, value });
const entries = list({ kind: "oneOf", options: [typed("integer", i64), typed("boolean", { kind: "boolean" })] });

describe("a parameter template", () => {
  it("has a placeholder for each choice", () => {
    expect(parameterTemplate(transfer)).toEqual({
      amount: "<Amount>",
      to: { "<one of>": [{ Account: ["<account address or name>"] }, { Burn: [] }] },
      memo: "<hex>",
      pin: ["<U8>", "<3 items in all>"],
    });
    expect(parameterTemplate(entries)).toEqual([
      {
        "<one of>": [
          { type: "integer", value: "<I64>" },
          { type: "boolean", value: "<true or false>" },
        ],
      },
    ]);
  });

  it("keeps __proto__ as a key", () => {
    const shape = record({ ["__proto__"]: variants({ ["__proto__"]: u8 }) });
    expect(JSON.stringify(parameterTemplate(shape))).toBe('{"__proto__":{"__proto__":"<U8>"}}');
  });

  it("stays small for nested arrays, as does a type", () => {
    const shape = nested(90, (item) => list(item, 4, 4));
    expect(JSON.stringify(parameterTemplate(shape)).length).toBeLessThan(3000);
    expect(typeScriptType(shape, "input").length).toBeLessThan(6000);
  });
});

describe("a TypeScript type", () => {
  /** The lines that the compiler refuses. */
  function refusedLines(lines) {
    const options = { strict: true, target: ts.ScriptTarget.ES2022, lib: ["lib.es2016.d.ts"], types: [] };
    const host = ts.createCompilerHost(options);
    const { readFile } = host;
    host.readFile = (name) =>
      name === "use.ts" ? lines.map((line) => line.replaceAll("\n", " ")).join("\n") : readFile(name);
    const program = ts.createProgram(["use.ts"], options, host);
    const file = program.getSourceFile("use.ts");
    const lineAt = (position) => lines[file.text.slice(0, position).split("\n").length - 1];
    const problems = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return [...new Set(problems.map((problem) => lineAt(problem.start)))];
  }

  it("makes a wrong argument a compile error", () => {
    const hostile = '"; }\n*/ `${x}` </script>\u001b[2J\u2028\\';
    const hostileType = typeScriptType(record({ [hostile]: { kind: "constant", value: hostile }, new: u8 }), "input");
    const right = [
      TYPESCRIPT_HELPERS,
      `declare function send(args: ${typeScriptType(transfer, "input")}): void;`,
      `declare const received: ${typeScriptType(transfer, "output")};`,
      `declare function put(args: ${typeScriptType(entries, "input")}): void;`,
      `const odd: ${hostileType} = { new: 1, ${JSON.stringify(hostile)}: ${JSON.stringify(hostile)} };`,
      'send({ amount: "5", to: { Account: ["bob"] }, memo: "", pin: [1, 2n, "3"] });',
      "send(received);",
      'const widened = { amount: "5", to: { Account: ["bob"] }, memo: "", pin: [1, 2, 3] }; send(widened);',
      'const frozen = { amount: "5", to: { Account: ["bob"] }, memo: "", pin: [1, 2, 3] } as const; send(frozen);',
      "const digit: number = received.pin[0], sum: string = received.amount;",
      'put([{ type: "integer", value: 1n }, { type: "boolean", value: true }]);',
    ];
    const wrong = [
      "send({ ...received, amount: true });",
      "send({ ...received, to: { Acount: [] } });",
      "send({ ...received, to: { Account: [] } });",
      "send({ ...received, pin: [1, 2] });",
      "send({ ...received, pin: [1, 2, true] });",
      "send({ amount: 1 });",
      'put([{ type: "integer", value: true }]);',
    ];
    expect(refusedLines([...right, ...wrong])).toEqual(wrong);
    expect(hostileType.replace(/(?<=[{;])\n/g, "")).toMatch(/^[ -;=-~]*$/);
  });

  it("gives bigint on output only where a number could round", () => {
    expect(typeScriptType({ kind: "tuple", items: [u8, i64, nothing] }, "output")).toBe(
      "[number, number | bigint, never]",
    );
  });
});

describe("a random value", () => {
  function sample(shape, known?, seed = 1) {
    const random = new Random(seed);
    return Array.from({ length: 400 }, () => randomValue(shape, random, known));
  }

  it("depends on the seed alone", () => {
    expect(sample(transfer)).toEqual(sample(transfer));
    expect(sample(transfer, {}, 2)).not.toEqual(sample(transfer));
    expect(sample(transfer, {}, 2 ** 32 + 1)).not.toEqual(sample(transfer));
  });

  it("reaches the edges of a range and never passes them", () => {
    expect(sample(i64)).toEqual(expect.arrayContaining([-(2n ** 63n), -1, 0, 1, 2n ** 63n - 1n]));
    expect(new Set(sample({ ...u8, min: 5n, max: 7n }))).toEqual(new Set([5, 6, 7]));
    const sizes = sample({ kind: "text", maxBytes: 2 }).map((text) => Buffer.byteLength(text));
    expect(new Set(sizes)).toEqual(new Set([0, 1, 2]));
    const lengths = sample({ kind: "bytes", minLength: 2, maxLength: 3, encoding: "base64" }).map(atob);
    expect(new Set(lengths.map((bytes) => bytes.length))).toEqual(new Set([2, 3]));
  });

  it("prefers known addresses", () => {
    const values = sample(account, { accounts: ["alice"], contracts: ["token"] });
    expect(new Set(values)).toEqual(new Set(["alice", "nobody"]));
    expect(values.filter((value) => value === "alice").length).toBeGreaterThan(300);
  });

  it("repeats no key of a map", () => {
    for (const map of sample({ ...list({ kind: "tuple", items: [u8, u8] }), distinct: "keys" })) {
      expect(new Map(map).size).toBe(map.length);
    }
  });

  it("sometimes leaves out an optional field", () => {
    const values = sample({ kind: "record", fields: [{ name: "a", shape: u8, optional: true }] });
    expect(new Set(values.map((value) => Object.keys(value).join()))).toEqual(new Set(["", "a"]));
  });

  it("steers around parts that are huge or have no value", () => {
    const shape = variants({ Never: nothing, Huge: list(u8, 2 ** 32, 2 ** 32), Fine: list(nothing) });
    expect(sample(shape)).toEqual(Array(400).fill({ Fine: [] }));
    const longest = Math.max(...sample(nested(90, (item) => list(item))).map((value) => JSON.stringify(value).length));
    expect(longest).toBeLessThan(5000);
  });

  it("is refused when every value is huge", () => {
    const doubling = nested(90, (item) => list(item, 2, 2));
    for (const shape of [doubling, nothing]) expect(() => sample(shape)).toThrow("none within the limit");
  });
});
