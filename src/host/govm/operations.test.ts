import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { State } from "../../state/index.ts";
import { Objects } from "./objects.ts";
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
import { newChain, numbers, OTHER, replies, returning, SELF, sending, textOf } from "./testing/contracts.ts";

const send = async (requests, options = {}, chain = newChain()) =>
  replies((await callOnce(sending(requests), options, chain)).return);
const idOf = (serial) =>
  createHash("sha256")
    .update(`${SELF}-${ALICE}-${"0".repeat(64)}-${serial}`)
    .digest("hex");
const rawSet = (rest) => ["set", 13, `{"contract":[${numbers(SELF)}],${rest}}`];
const getField = ["get", 12, { field: "f" }];
const create = ["get", 4];
const give = (id, owner) => ["set", 11, { id: numbers(id), owner: numbers(owner) }];

describe("operations", () => {
  test("1 and 2 give the sender and the contract", async () => {
    expect(
      await send(
        [
          ["get", 1],
          ["get", 2],
        ],
        { sender: "bob" },
      ),
    ).toEqual([BOB, SELF]);
  });

  test("an unknown id fails, and so does one sent through the wrong import", async () => {
    expect(
      await send([
        ["get", 0],
        ["get", -1],
        ["set", 15],
        ["set", 1],
        ["get", 9, {}],
      ]),
    ).toEqual([-1, -1, -1, -1, -1]);
  });

  test("3 moves only the coins of the sender and of the contract", async () => {
    const chain = newChain();
    const move = (from, to, amount) => ["set", 3, { from: numbers(from), to: numbers(to), amount }];
    const moves = [move(ALICE, SELF, 30), move(SELF, BOB, 10), move(BOB, SELF, 1), move(SELF, BOB, 21)];
    expect(await send([...moves, move(ALICE, BOB, -1), move(ALICE, BOB, 1.5)], {}, chain)).toEqual([
      0, 0, -1, -1, -1, -1,
    ]);
    expect([ALICE, BOB, SELF].map((address) => chain.balanceOf(address))).toEqual([970n, 60n, 20n]);
  });

  test("3 keeps all 64 bits, and lets no balance overflow", async () => {
    const accounts = { alice: { address: ALICE, balance: 2n ** 64n - 1n }, bob: { address: BOB, balance: 1 } };
    const chain = newChain({ accounts });
    const pay = (amount) => ["set", 3, `{"from":[${numbers(ALICE)}],"to":[${numbers(BOB)}],"amount":${amount}}`];
    expect(await send([pay(2n ** 64n - 1n), pay(2n ** 64n - 2n)], {}, chain)).toEqual([-1, 0]);
    expect(chain.balanceOf("alice")).toBe(1n);
  });

  test("4 creates, 6 finds, and 8 deletes an object with its fields", async () => {
    const [chain, id] = [newChain(), numbers(idOf(1))];
    const requests = [create, ["set", 13, { id, field: "f", value: 1 }], ["get", 6, { id }], ["set", 8, { id }]];
    expect(await send([...requests, ["get", 6, { id }]], {}, chain)).toEqual([idOf(1), 0, idOf(1), 0, -1]);
    expect(chain.listState(SELF).map(({ key }) => hexOf(key))).toEqual([DEFAULT_OBJECT]);
  });

  test("8 cannot delete another contract's object", async () => {
    const chain = install(newChain(), await returning("{}"), OTHER);
    const id = numbers(OTHER.padEnd(64, "0"));
    expect(
      await send(
        [
          ["set", 8, { id }],
          ["set", 8, { id, contract: numbers(OTHER) }],
        ],
        {},
        chain,
      ),
    ).toEqual([0, -1]);
    expect(chain.listState(OTHER)).toHaveLength(1);
  });

  test("7 gives the owner's oldest object, whenever it was given", async () => {
    const find = ["get", 7, { owner: numbers(BOB) }];
    const got = await send([create, create, find, give(idOf(2), BOB), find, give(idOf(1), BOB), find]);
    expect(got.slice(2)).toEqual([-1, 0, idOf(2), 0, idOf(1)]);
  });

  test("9 logs the request as it was sent", async () => {
    const request = '{"event":"big","key_values":["n",18446744073709551615]}';
    const { events } = await callOnce(
      sending([
        ["set", 9, request],
        ["set", 9, { key_values: 1 }],
      ]),
    );
    const value = { event: "big", keyValues: ["n", 18446744073709551615n] };
    expect(events).toEqual([{ address: SELF, hex: hexOf(request), value }]);
  });

  test("10 and 14 give an object's owner and contract, with zero for the default object", async () => {
    const [zero, unknown] = [new Uint8Array(32), new Uint8Array(32).fill(9)];
    const owner = (id) => ["get", 10, `[${id}]`];
    const got = await send([
      give(DEFAULT_OBJECT, BOB),
      owner(zero),
      ["set", 14, zero],
      owner(unknown),
      ["set", 14, unknown],
    ]);
    expect(got).toEqual([0, BOB, SELF, -1, -1]);
  });

  test("11 and 13 serve an owner who is the sender, and nobody who only says so", async () => {
    const write = (sender) => ["set", 13, { sender: numbers(sender), field: "f", value: 1 }];
    const [toAlice, toBob] = [give(DEFAULT_OBJECT, ALICE), give(DEFAULT_OBJECT, BOB)];
    expect(await send([toAlice, write(ALICE), toBob, write(ALICE), write(BOB), toAlice])).toEqual([
      0, 0, 0, -1, -1, -1,
    ]);
  });

  test("12 gives the text that 13 stored, with every digit and the order of keys", async () => {
    const value = '{"z":18446744073709551615,"a":[1.10,"a \\" , b"]}';
    const [, stored] = await send([rawSet(`"field":"f", "value": ${value.replace(":", " :\n")} `), getField]);
    expect(textOf(stored)).toBe(value);
  });

  test("12 fails where its reply would overrun the buffer", async () => {
    expect(await send([["set", 13, { field: "f", value: "x".repeat(2047) }], getField])).toEqual([0, -1]);
  });
});

describe("a request", () => {
  test("is read by Go's rules", async () => {
    const [, stored] = await send([
      rawSet('"id":[0,null],"FIELD":"x","fi\\u0065ld":"f","other":{},"value":7'),
      getField,
    ]);
    expect(textOf(stored)).toBe("7");
  });

  test("fails if it is not what its operation takes", async () => {
    const members = ['"field":1', '"id":[256]', '"id":[1.0]', '"id":"00"', '"value":01', '"value":1,', '"value":"\n"'];
    const large = [`"value":${"[".repeat(300)}${"]".repeat(300)}`, `"value":"${"x".repeat(65536)}"`];
    const whole = ["", "[]", "7", "{", "}", '"', "null"].map((text) => ["set", 13, text]);
    const requests = [...[...members, ...large].map(rawSet), ...whole];
    expect(await send(requests)).toEqual(requests.map(() => -1));
  });

  test("never throws out of the host, whatever it holds", async () => {
    const name = fc.constantFrom("id", "field", "value", "owner", "amount", "args", "function", "key_values", "event");
    const request = fc.oneof(fc.uint8Array(), fc.json(), fc.dictionary(name, fc.jsonValue({ maxDepth: 2 })));
    const each = fc.tuple(fc.constantFrom("get", "set"), fc.integer({ min: 0, max: 15 }), request);
    for (const requests of fc.sample(fc.array(each, { minLength: 20, maxLength: 20 }), { seed: 1, numRuns: 20 })) {
      expect(await send(requests)).toHaveLength(20);
    }
  });

  test.each([
    ["a request", "(i32.const 12) (i32.const -8) (i32.const 16) (i32.const 0)"],
    ["a length", "(i32.const 12) (i32.const 8) (i32.const -1) (i32.const 0)"],
    ["a buffer", "(i32.const 1) (i32.const 0) (i32.const 0) (i32.const 327670)"],
  ])("traps for %s outside the memory", async (_what, operands) => {
    const receipt = await callOnce(contract({ imports: EXCHANGE_IMPORTS, body: `(call $get ${operands})` }));
    expect(receipt).toMatchObject({ outcome: "trapped", message: expect.stringContaining("out of bounds") });
  });

  test("is paid for by its size", async () => {
    const gasOf = async (length) => (await callOnce(sending([["set", 13, { value: "x".repeat(length) }]]))).gas;
    expect((await gasOf(1001)) - (await gasOf(1))).toBe(1000 * (20 + 100));
  });
});

describe("a call between contracts", () => {
  const abi = JSON.stringify({ functions: [{ name: "F", inputs: [{ name: "a" }, { name: "b" }] }] });
  const callOther = (args = "[]") => ["get", 5, `{"contract":[${numbers(OTHER)}],"function":"F","args":${args}}`];
  const withCallee = async (code, options = { abi }) => install(newChain(), await code, OTHER, options);
  const changes = [
    ["set", 13, { field: "f", value: 1 }],
    ["set", 9, { event: "inner" }],
  ];

  test("names the arguments by the callee's ABI, and replies with its data in Base64", async () => {
    const chain = await withCallee(returning('{"success":true,"data":18446744073709551615}'));
    const receipt = await callOnce(sending([callOther('[18446744073709551615, "x"]')]), {}, chain);
    expect(JSON.parse(textOf(replies(receipt.return)[0]))).toEqual({ data: btoa("18446744073709551615") });
    const [inner] = receipt.frames[0].steps;
    expect([inner.sender, textOf(hexOf(inner.parameter))]).toEqual([SELF, '{"a":18446744073709551615,"b":"x"}']);
  });

  test("keeps what a callee did, and counts its gas", async () => {
    const chain = await withCallee(sending(changes, { self: OTHER }));
    const receipt = await callOnce(sending([callOther()]), {}, chain);
    expect(receipt.events.map(({ address }) => address)).toEqual([OTHER]);
    expect(chain.listState(OTHER)).toHaveLength(2);
    expect(receipt.gas).toBeGreaterThan(receipt.frames[0].steps[0].end.gas + 50_000);
  });

  test.each([
    ["traps", "(unreachable)"],
    ["rejects", "(i32.const -4)"],
    ["returns too much for the reply", "(call $dump (i32.const 0) (i32.const 900)) (call $give)"],
  ])("undoes a callee that %s, and lets the caller carry on", async (_what, then) => {
    const chain = await withCallee(sending(changes, { self: OTHER, then }));
    const receipt = await callOnce(sending([["set", 9, { event: "outer" }], callOther()]), {}, chain);
    expect(replies(receipt.return)).toEqual([0, -1]);
    expect(receipt.events.map(({ value }) => value.event)).toEqual(["outer"]);
    expect(chain.listState(OTHER)).toHaveLength(1);
  });

  test("fails for a missing callee, and for arguments that have no names", async () => {
    const callee = returning('{"success":true}');
    expect(await send([callOther()])).toEqual([-1]);
    expect(await send([callOther("[1,2,3]")], {}, await withCallee(callee))).toEqual([-1]);
    expect(await send([callOther("[1]"), callOther()], {}, await withCallee(callee, {}))).toEqual([-1, hexOf("{}")]);
  });

  test("ends the transaction when the callee runs out of gas", async () => {
    const chain = await withCallee(contract({ body: "(loop (br 0)) (unreachable)" }));
    const receipt = await callOnce(sending([callOther()]), { gasLimit: 500_000 }, chain);
    expect(receipt).toMatchObject({ outcome: "out-of-gas", gas: 500_000 });
  });

  test.each(["jit", "interpreter"])("nests eight deep on the %s", async (engine) => {
    const again = sending(
      [
        ["set", 9, {}],
        ["get", 5, {}],
      ],
      { then: "(i32.const 0)" },
    );
    expect((await callOnce(again, {}, newChain({ engine }))).events).toHaveLength(8);
  });
});

test("the oldest object of an owner is the one that a sorted list gives", () => {
  const serial = fc.oneof(fc.nat(40), fc.nat(70_000), fc.maxSafeNat());
  const steps = fc.array(fc.tuple(serial, fc.constantFrom(ALICE, BOB, undefined)), { size: "medium" });
  const property = fc.property(steps, (changes) => {
    const [objects, owners] = [new Objects(new State(), SELF), new Map()];
    for (const [number, owner] of changes) {
      if (!owners.has(number)) objects.create(idOf(number), number);
      if (owner) objects.setOwner(idOf(number), owner);
      else objects.delete(idOf(number));
      if (!owners.set(number, owner).get(number)) owners.delete(number);
      const owned = [...owners.keys()].filter((each) => owners.get(each) === ALICE);
      expect(objects.oldestOwnedBy(ALICE)).toBe(owned.length > 0 ? idOf(Math.min(...owned)) : undefined);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each(['"a<b>&c"', String.raw`"\u0041\/\u003C"`])("a field set to %s keeps its spelling", async (value) => {
  const [, reply] = await send([rawSet(`"field":"f","value":${value}`), getField]);
  expect(textOf(reply)).toBe(value);
});

test.each([
  ["{}", DEFAULT_OBJECT],
  ["null", DEFAULT_OBJECT],
  ['{"contract":[0],"id":[0]}', DEFAULT_OBJECT],
  [`{"contract":[${numbers(SELF)}]}`, -1],
  [`{"id":[${numbers(DEFAULT_OBJECT)}]}`, -1],
])("deleting by %s takes the default object only if the request leads to it", async (request, found) => {
  expect(
    await send([
      ["set", 8, request],
      ["get", 6, {}],
    ]),
  ).toEqual([0, found]);
});

test("the input has the function's name as Go's encoder writes it", async () => {
  const echo = await contract({ body: "(call $dump (local.get 0) (local.get 1)) (call $give)" });
  const input = textOf(install(newChain(), echo).call(SELF, "<a&b>").return);
  expect(input).toContain(String.raw`"function":"\u003ca\u0026b\u003e"`);
});

test("the function env.memory links, and gives 0", async () => {
  const imports = '(import "env" "memory" (func $dummy (result i32)))';
  const receipt = await callOnce(contract({ imports, body: "(call $note (call $dummy)) (call $give)" }));
  expect(receipt.return).toBe("00000000");
});
