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

test.each([{ programs: 2 }, { programBytes: 1200 }])("past %o, the program used longest ago goes", (bounds) => {
  const { misses, load } = cacheWith(bounds);
  for (const hash of "abacab") load(hash);
  expect(misses.join("")).toBe("abcb");
});

test("the newest program stays whatever its size, and other rules make another program", () => {
  const { load } = cacheWith({ programBytes: 1 });
  expect(load("a")).toBe(load("a"));
  expect(load("a")).not.toBe(load("a", { ...RULES, key: "b" }));
});

test.each([{ idleInstances: 2 }, { idleBytes: 2.5 * 65536 }])("no more instances wait than %o allows", (bounds) => {
  const { acquire, release } = cacheWith(bounds);
  const first = acquire("a", 2);
  release(first);
  const second = acquire("a", 3);
  expect(second.filter((instance) => first.includes(instance))).toHaveLength(2);
  release(second);
  expect(acquire("a", 3).filter((instance) => second.includes(instance)).length).toBeLessThan(3);
});

test("an evicted program's instances stop counting", () => {
  const { acquire, release } = cacheWith({ programs: 1, idleBytes: 1.5 * 65536 });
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

test("the code that the engines make for a program counts towards the bound", () => {
  const { misses, load, acquire, release } = cacheWith({ programBytes: 100_000 });
  load("a");
  const instances = acquire("b", 1);
  load("b").codeBytes += 100_000;
  release(instances);
  load("a");
  expect(misses.join("")).toBe("aba");
});

async function pooled(fields) {
  const cache = new ProgramCache();
  const bytes = await assemble(`(module ${fields})`);
  const program = cache.load(RULES, "", () => bytes);
  const instance = cache.acquire(program, linker, undefined);
  const recycle = () => {
    cache.release(instance);
    expect(cache.acquire(program, linker, undefined) === instance).toBe(true);
  };
  return { instance, recycle };
}

test("a write to a huge table is undone in place, as is its growth", async () => {
  const { instance, recycle } = await pooled(`(table 900000 funcref) (func) (elem (i32.const 500000) 0)`);
  const [table] = instance.tables;
  const { elements } = table;
  table.set(500_000, null);
  table.grow(20, instance.function(0));
  table.fill(899_999, instance.function(0), 5);
  recycle();
  expect(table.elements === elements).toBe(true);
  expect([elements.length, elements[500_000]?.index, elements[899_999]]).toEqual([900_000, 0, null]);
});

test("any of thousands of globals is reset", async () => {
  const { instance, recycle } = await pooled("(global (mut i64) (i64.const 3))".repeat(5000));
  for (let round = 0; round < 2; round++) {
    for (const index of [0, 4999]) instance.globals[index].high = 1;
    recycle();
    expect([0, 4999].flatMap((index) => instance.globals[index].words)).toEqual([3, 0, 3, 0]);
  }
});

test("a large memory that grows keeps its data and its writes", async () => {
  const { instance } = await pooled(
    `(memory 100) (data (i32.const 70000) "x") (func (drop (memory.grow (i32.const 1))))`,
  );
  const { memory } = instance;
  const written = [1023, 1024, 3_000_000, memory.size - 1];
  for (const address of [1023, 3_000_000, memory.size - 2]) memory.fill(address, 7, 2);
  memory.grow(10);
  expect([70_000, ...written].map((address) => memory.read(address, 1)[0])).toEqual([120, 7, 7, 7, 7]);
});
