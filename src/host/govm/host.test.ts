import { describe, expect, test } from "vitest";
import { assemble } from "../../files/index.ts";
import { customSection } from "../../tools/modules/build/index.ts";
import { govm } from "./index.ts";
import {
  ALICE,
  BOB,
  callOnce,
  contract,
  DEFAULT_OBJECT,
  EXCHANGE_IMPORTS,
  hexOf,
  install,
} from "./testing/contracts.ts";
import { newChain, numbers, OTHER, returning, SELF, sending, textOf } from "./testing/contracts.ts";

const withAbiSection = (code, abi) => Uint8Array.of(...code, ...customSection("govm-abi-v1", abi));

const inputs = [
  { name: "to", type: "core.Address" },
  { name: "amounts", type: "[]uint64" },
  { name: "memo", type: "string" },
];
const ABI = JSON.stringify({
  package_name: "payroll",
  functions: [{ name: "Pay", inputs, outputs: [{ type: "int8" }, { type: "[]byte" }, { type: "Slip" }] }],
});

describe("a result", () => {
  test.each([
    ['{"success":true,"data":9007199254740993}', { outcome: "success", return: 9007199254740993n }],
    ['{"success":true}', { outcome: "success", return: undefined }],
    ['{"success":false,"error":"no"}', { outcome: "rejected", message: "no", code: undefined }],
    ['{"success":true', { outcome: "trapped" }],
    ['{"success":1}', { outcome: "trapped" }],
    ["[]", { outcome: "trapped" }],
  ])("of %s is read", async (text, expected) => {
    expect(await callOnce(returning(text))).toMatchObject(expected);
  });

  test("may fill the buffer, and no more", async () => {
    const padded = (length) => callOnce(returning('{"success":true}'.padEnd(length)));
    expect([(await padded(2048)).outcome, (await padded(2049)).outcome]).toEqual(["success", "trapped"]);
  });

  test("that is negative is a rejection with that code, and undoes the call", async () => {
    const chain = newChain();
    const changes = [
      ["set", 13, { field: "f", value: 1 }],
      ["set", 9, {}],
      ["get", 4],
    ];
    const receipt = await callOnce(sending(changes, { then: "(i32.const -4)" }), {}, chain);
    expect(receipt).toMatchObject({ outcome: "rejected", code: -4, events: [] });
    expect(chain.listState(SELF)).toHaveLength(1);
  });
});

describe("start-up", () => {
  const imports = `(import "wasi_snapshot_preview1" "random_get" (func $random (param i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "clock_time_get" (func $clock (param i32 i64 i32) (result i32)))`;
  const sample = (at) =>
    `(drop (call $random (i32.const ${at}) (i32.const 8))) (drop (call $clock (i32.const 1) (i64.const 0) (i32.const ${at + 8})))`;
  /** Each `mark` makes a module that has not run yet. */
  const starting = (mark) =>
    contract({
      imports,
      body: `${sample(80)} (call $dump (i32.const 64) (i32.const 32)) (call $note (memory.grow (i32.const 1))) (call $give)`,
      more: `(data (i32.const 200) "${mark}") (func (export "_initialize") ${sample(64)} (drop (memory.grow (i32.const 2))))`,
    });

  test.each(["jit", "interpreter"])("leaves no difference between a cold and a warm call on the %s", async (engine) => {
    const chain = install(newChain({ engine }), await starting(engine));
    const [cold, warm] = [chain.call(SELF, "Run"), chain.call(SELF, "Run")];
    expect(cold.return).toMatch(/07000000$/);
    expect([warm.return, warm.gas]).toEqual([cold.return, cold.gas]);
  });

  test("that ran out of gas is run again, and counts against a warm call's limit too", async () => {
    const { gas, returnHex } = await callOnce(starting("a"));
    const chain = install(newChain(), await starting("b"));
    const receipts = [1000, gas, 1000, gas - 1].map((gasLimit) => chain.call(SELF, "Run", { gasLimit }));
    expect(receipts.map((receipt) => receipt.returnHex)).toEqual([undefined, returnHex, undefined, undefined]);
  });

  test("cannot reach the chain", async () => {
    const more = `(func $start (drop (call $get (i32.const 1) (i32.const 0) (i32.const 0) (i32.const 0)))) (start $start)`;
    const receipt = await callOnce(contract({ imports: EXCHANGE_IMPORTS, more }));
    expect(receipt).toMatchObject({ outcome: "trapped", message: expect.stringContaining("while it starts up") });
  });

  test("traps for a data segment outside the memory", async () => {
    expect((await callOnce(contract({ more: '(data (i32.const 400000) "x")' }))).outcome).toBe("trapped");
  });
});

describe("args", () => {
  const sent = async (args, options = { abi: ABI }) => {
    const receipt = install(newChain(), await contract({}), SELF, options).call(SELF, "Pay", { args });
    return textOf(hexOf(receipt.frames[0].parameter));
  };

  test("may be given by position, with names for addresses and strings for numbers", async () => {
    const expected = `{"to":[${numbers(BOB)}],"amounts":[18446744073709551615,2],"memo":"7"}`;
    expect(await sent(["bob", ["18446744073709551615", 2], "7"])).toBe(expected);
    expect(await sent({ to: `0x${BOB}`, amounts: [2n ** 64n - 1n, 2], memo: "7" })).toBe(expected);
  });

  test("go as they are without an ABI", async () => {
    expect(await sent({ to: "bob", amounts: ["1"] }, {})).toBe('{"to":"bob","amounts":["1"]}');
  });

  test("that cannot be sent say why", async () => {
    await expect(sent(["bob"], {})).rejects.toThrow("need an ABI");
    await expect(sent(["bob", [], "", 1])).rejects.toThrow('"Pay" takes 3');
    await expect(sent(["bop"])).rejects.toThrow('Did you mean "bob"?');
    await expect(sent(5)).rejects.toThrow("must be an object");
  });
});

describe("the repository", () => {
  test("keeps a module's name, ABI and source, and an instance's version", async () => {
    const [chain, code] = [newChain({ time: 7 }), await contract({})];
    const { module } = chain.deploy(code, { as: "wages", abi: ABI, source: "package payroll" });
    chain.deploy(code);
    chain.init("wages", { as: "march" });
    const abi = new TextEncoder().encode(ABI);
    expect(chain.getModule("wages")).toEqual({ code, name: "wages", abi, source: "package payroll" });
    expect(chain.versionsOf("march")).toEqual([{ module, height: 1, time: 7 }]);
  });

  test("takes the ABI that a module carries, and its package's name", async () => {
    const [chain, abi] = [newChain(), new TextEncoder().encode(ABI)];
    const { module } = chain.deploy(withAbiSection(await contract({}), abi), { abi: '{"functions":[]}' });
    expect(chain.getModule(module)).toMatchObject({ name: "payroll", abi });
  });

  test("describes functions by their Go types", async () => {
    const chain = newChain();
    const [{ entrypoints }] = chain.host.contracts(chain.deploy(await contract({}), { abi: ABI }).module);
    const [{ parameter, returns }] = entrypoints;
    expect(parameter.fields.map(({ shape }) => shape)).toMatchObject([
      { kind: "account" },
      { kind: "list", item: { min: 0n, max: 2n ** 64n - 1n } },
      { kind: "text" },
    ]);
    const bytes = { options: [{ kind: "bytes", encoding: "base64" }, { value: null }] };
    expect(returns.items).toMatchObject([{ min: -128n, max: 127n }, bytes, { kind: "any" }]);
  });

  test("takes no ABI that cannot be read", async () => {
    const [chain, code] = [newChain(), await contract({})];
    expect(() => chain.deploy(code, { abi: '{"functions":[1]}' })).toThrow("functions must be a list of objects");
    expect(chain.deploy(withAbiSection(code, Uint8Array.of(1))).outcome).toBe("refused");
  });
});

test.each([
  ['(func (export "_start"))', 1],
  ['(func (export "_start")) (func (export "_initialize"))', 0],
  ["", 0],
])("check and deploy warn of start-up code that never runs: %s", async (more, count) => {
  const [chain, code] = [newChain(), await contract({ more })];
  const expected = Array(count).fill(expect.stringContaining("-buildmode=c-shared"));
  expect(chain.host.check(chain.requests.deployRequest(code, {})).warnings).toEqual(expected);
  expect(chain.deploy(code).warnings).toEqual(expected);
});

test("a module that is no contract is refused, with all its problems", async () => {
  const code = await assemble(`(module (import "env" "get_block_time" (func (result i32)))
    (import "env" "call_host_sit" (func)) (func (export "allocate")))`);
  const chain = newChain();
  expect(chain.deploy(code).outcome).toBe("refused");
  const { problems } = chain.host.check(chain.requests.deployRequest(code, {}));
  const expected = ["needs () -> (i64)", '"call_host_set"?', "export allocate has", "handle_contract_call"];
  expect(problems.map(({ message }) => message)).toEqual(
    [...expected, "get_buffer_address", "deallocate", "no memory"].map((part) => expect.stringContaining(part)),
  );
});

test("a contract is recognised by its exports", async () => {
  const modules = [await contract({}), await assemble("(module)"), Uint8Array.of(1, 2)];
  expect(modules.map(govm.recognises)).toEqual([true, false, false]);
});

test("coins sent along, a taken address and a missing contract are refused", async () => {
  const chain = newChain();
  const { module } = chain.deploy(await contract({}));
  expect(chain.init(module, { as: "first" }).address).toBe(module.slice(0, 40));
  const receipts = [
    chain.init(module),
    chain.init(module, { address: ALICE }),
    chain.init(module, { address: OTHER, amount: 1 }),
    chain.call("first", "Run", { amount: 1 }),
    chain.call(OTHER, "Run"),
  ];
  expect(receipts.map(({ outcome }) => outcome)).toEqual(Array(5).fill("refused"));
});

test("state is listed, read and set by object id and field name", async () => {
  const chain = newChain();
  const { stateHash } = await callOnce(sending([["set", 13, { field: "é", value: [1] }]]), {}, chain);
  const key = Buffer.from(DEFAULT_OBJECT + hexOf("/é"), "hex");
  const listed = chain.listState(SELF).map((entry) => [hexOf(entry.key), hexOf(entry.value)]);
  expect(listed).toEqual([
    [DEFAULT_OBJECT, SELF],
    [hexOf(key), hexOf("[1]")],
  ]);
  expect(chain.listState(SELF, key)).toHaveLength(1);

  const set = (text) => chain.change(() => chain.host.setStateValue(SELF, key, Buffer.from(text)));
  set("2");
  expect(hexOf(chain.readState(SELF, key))).toBe(hexOf("2"));
  expect(chain.host.stateHash(SELF)).not.toBe(stateHash);
  expect(() => set("{")).toThrow("not JSON");
  expect(chain.call(SELF, "Run").stateHash).toBe(stateHash);
});
