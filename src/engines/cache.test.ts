import { expect, test } from "vitest";
import { DEFAULT_LIMITS, WASM_2 } from "../decode/index.ts";
import { unmetered } from "../meter/index.ts";
import { assemble } from "../files/index.ts";
import { CACHE_BOUNDS, ProgramCache } from "./cache.ts";

const RULES = {
  key: "a",
  owner: "the test",
  features: WASM_2,
  limits: DEFAULT_LIMITS,
  isolated: true,
  meter: unmetered,
};
const CODE = await assemble(`(module (memory 1 1) (data (i32.const 0) "x") (global (mut i32) (i32.const 3)))`);
const linker = () => undefined;

function cacheWith(bounds) {
  const cache = new ProgramCache({ ...CACHE_BOUNDS, ...bounds });
  const misses = [];
  const load = (hash, rules = RULES) => cache.load(rules, hash, () => misses.push(hash) && CODE);
  const acquire = (hash, count) => Array.from({ length: count }, () => cache.acquire(load(hash), linker, undefined));
  const release = (instances) => instances.forEach((instance) => cache.release(instance));
  return { cache, misses, load, acquire, release };
}

test.each([{ programs: 2 }, { moduleBytes: 2 * CODE.length }])(
  "past %o, the program used longest ago goes",
  (bounds) => {
    const { misses, load } = cacheWith(bounds);
    for (const hash of "abacab") load(hash);
    expect(misses.join("")).toBe("abcb");
  },
);

test("the newest program stays whatever its size, and other rules make another program", () => {
  const { load } = cacheWith({ moduleBytes: 1 });
  expect(load("a")).toBe(load("a"));
  expect(load("a")).not.toBe(load("a", { ...RULES, key: "b" }));
});

test.each([{ idleInstances: 2 }, { idleBytes: 2 * 65536 }])("no more instances wait than %o allows", (bounds) => {
  const { acquire, release } = cacheWith(bounds);
  const first = acquire("a", 2);
  release(first);
  const second = acquire("a", 3);
  expect(second.filter((instance) => first.includes(instance))).toHaveLength(2);
  release(second);
  expect(acquire("a", 3).filter((instance) => second.includes(instance)).length).toBeLessThan(3);
});

test("an evicted program's instances stop counting", () => {
  const { acquire, release } = cacheWith({ programs: 1, idleBytes: 65536 });
  release(acquire("a", 1));
  const kept = acquire("b", 1);
  release(kept);
  expect(acquire("b", 1)[0]).toBe(kept[0]);
});

test("a pooled instance is reset, and goes only to the same linker", () => {
  const { cache, load, acquire, release } = cacheWith({});
  const [used] = acquire("a", 1);
  used.memory.fill(0, 7, 5000);
  used.globals[0].low = 9;
  release([used]);
  expect(cache.acquire(load("a"), () => undefined, undefined)).not.toBe(used);
  expect(acquire("a", 1)[0]).toBe(used);
  expect([...used.memory.read(0, 2), used.memory.read(4999, 1)[0], used.globals[0].low]).toEqual([120, 0, 0, 3]);
});
