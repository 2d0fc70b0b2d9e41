// Protocols 4 and 5 can resume a call in another generation of its state. The expected values are worked out from the
// node's rules and from the order in which its engine numbers nodes and entries.
import { describe, expect, test } from "vitest";
import { account, details, drivers, hex, keysOf, le, success, v1 } from "./testing/driver.ts";

const pay = v1.transfer(account("bob"), 0);
const callOther = v1.call(1, []);
const handle = (index) => le(index, 8);
const LIMIT = { energyLimit: 90_000 };
const CRASH = { outcome: "trapped", energy: 90_000, message: expect.stringContaining("protocols 4 and 5") };

/** Each key is its own value, after a dash. */
function holding(keys, protocol, options = {}) {
  const found = drivers([1, 1], { protocol, ...options });
  found.call(keys.flatMap((key, index) => [v1.create(key), v1.write(2 * index, `-${key}`)]));
  return found;
}

test.each([
  [6, ["a"]],
  [5, ["a", "b"]],
  [4, ["a", "b"]],
])("under protocol %i, a re-entrant frame that reads, is interrupted, writes and fails leaves %j", (protocol, keys) => {
  const { chain, call } = drivers([1], { protocol });
  call([v1.create("a"), v1.call(0, [v1.lookup("a"), pay, v1.create("b"), v1.trap])]);
  expect(keysOf(chain, "<0,0>")).toEqual(keys);
});

describe("after a successful call by a frame that has changed nothing", () => {
  test("a handle on the root still holds, since the root is numbered first", () => {
    const { chain, call } = holding(["", "a"], 5);
    call([v1.lookup(""), callOther, v1.write(0, "x")]);
    expect(chain.readState("<0,0>", new Uint8Array())).toEqual(Uint8Array.of(0x78));
  });

  test("a handle on an entry that is not numbered yet takes the whole limit", () => {
    const operations = [v1.lookup("a"), callOther, v1.size(0)];
    expect(holding(["", "a"], 5).call(operations, LIMIT)).toMatchObject(CRASH);
    expect(holding(["", "a"], 6).call(operations).returnHex).toBe(hex(handle(0), success(1), le(2, 4)));
  });

  test("a handle stands for the entry that has taken its place", () => {
    const { chain, call } = holding(["a", "b", "x", "y"], 5, { trace: true });
    call([v1.lookup("b"), callOther, v1.lookup("x"), v1.write(0, "+")]);
    const values = chain.listState("<0,0>").map(({ value }) => Buffer.from(value).toString());
    expect(values).toEqual(["-a", "-b", "-x", "+y"]);
  });

  test("each later interrupt thaws the state anew, until something is changed", () => {
    const start = [callOther, v1.lookup("a")];
    expect(holding(["", "a"], 5).call([start, pay, v1.size(1)], LIMIT)).toMatchObject(CRASH);
    expect(holding(["", "a"], 5).call([start, v1.delete("z"), pay, pay, v1.size(1)]).outcome).toBe("success");
  });

  test("locks are gone, and an iterator that is deleted takes off another's", () => {
    const deleted = (protocol, operations) => {
      const { chain, call } = holding(["a", "b"], protocol);
      call([v1.iterate(""), callOther, operations, v1.delete("a")]);
      return !keysOf(chain, "<0,0>").includes("a");
    };
    const swap = [v1.iterate(""), v1.deleteIterator(0)];
    expect([deleted(5, []), deleted(5, v1.iterate("")), deleted(5, swap)]).toEqual([true, false, true]);
    expect([deleted(6, []), deleted(6, swap)]).toEqual([false, false]);
  });

  test("an iterator goes on from the root, but from no node below it", () => {
    const { call } = holding(["a", "b"], 5);
    const walk = [v1.next(0), v1.next(0), v1.next(0)];
    expect(call([v1.iterate(""), callOther, walk]).returnHex).toBe(
      hex(handle(0), success(1), handle(0), handle(1), handle(-1)),
    );
    expect(call([v1.iterate(""), v1.next(0), callOther, v1.next(0)], LIMIT)).toMatchObject(CRASH);
  });
});

test("a transfer alone loses nothing in a first call", () => {
  const { returnHex } = holding(["", "a"], 5).call([v1.lookup("a"), pay, v1.size(0)]);
  expect(returnHex).toBe(hex(handle(0), success(), le(2, 4)));
});

test("a crash in a re-entrant frame is also its caller's", () => {
  const { call } = drivers([1], { protocol: 5 });
  const receipt = call([v1.create("a"), v1.call(0, [v1.lookup("a"), pay, v1.size(0)])], LIMIT);
  expect([receipt.energy, details(receipt).rejectReason.kind]).toEqual([90_000, "RuntimeFailure"]);
});

test("with no interrupt, walks and deletions cost under protocol 5 what they cost under 6", () => {
  const keys = ["", "a", "ab", "abc", "abd", "az", "b", "xyz", "xzz"];
  const walk = (prefix) => [v1.iterate(prefix), keys.map(() => v1.next(0)), v1.next(0), v1.deleteIterator(0)];
  const [older, newer] = [5, 6].map((protocol) => {
    const { call } = holding(keys, protocol);
    return ["", "ab", "x", "a"].map((prefix) => {
      const { returnHex, gas, stateHash } = call([walk(prefix), v1.delete(prefix), v1.create(`${prefix}q`)]);
      return { returnHex, gas, stateHash };
    });
  });
  expect(older).toEqual(newer);
});
