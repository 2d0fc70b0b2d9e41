import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openEnvironment } from "./environment.ts";
import { DiskStore } from "./index.ts";
import { freshFolders } from "./testing/folders.ts";

const fresh = freshFolders();
const fileOf = (folder) => path.join(folder, "state.mdb");
const row = (key, length = 1, table = "t") => ({ table, key, value: new Uint8Array(length).fill(length) });
const script = (body) => {
  const store = JSON.stringify(new URL("index.ts", import.meta.url).href);
  return ["--import", "tsx", "--input-type=module", "-e", `import { DiskStore } from ${store}; ${body}`];
};

function storeOf(...writes) {
  const folder = fresh();
  const store = DiskStore.open(folder);
  for (const changes of writes) store.write(changes);
  store.close();
  return folder;
}

function rowsOf(folder) {
  const store = DiskStore.open(folder);
  const rows = [...store.rows()];
  store.close();
  return rows;
}

test("tables and keys of any length and any characters come back as they went in", () => {
  const edges = ["", "a", "a\0", "\xfe", "\xff", "\xff\xff", "\ud800", "€", "x".repeat(509), "x".repeat(510)];
  const text = fc.constantFrom(...edges, "y".repeat(5000), `${"y".repeat(5000)}z`, "€".repeat(200));
  const value = fc.option(fc.uint8Array({ maxLength: 3 }), { nil: undefined });
  const property = fc.property(fc.array(fc.record({ table: text, key: text, value }), { size: "large" }), (changes) => {
    const model = new Map(changes.map((change) => [JSON.stringify([change.table, change.key]), change]));
    const kept = [...model.values()].filter(({ value }) => value);
    const store = DiskStore.open(storeOf(changes));
    for (const { table, key, value } of model.values()) expect(store.get(table, key)).toStrictEqual(value);
    for (const table of new Set(changes.map(({ table }) => table))) {
      const keys = kept.filter((change) => change.table === table).map(({ key }) => key);
      expect([...store.keys(table)].sort()).toEqual(keys.sort());
    }
    expect(new Set(store.rows())).toEqual(new Set(kept));
    store.close();
  });
  fc.assert(property, { seed: 1, numRuns: 8 });
});

test("a value of megabytes stays whole while others are read", () => {
  const store = DiskStore.open(storeOf([row("large", 3_000_001), row("medium", 70_001), row("small")]));
  const values = ["large", "medium", "small"].map((key) => store.get("t", key));
  expect(values.map((value) => value.length)).toEqual([3_000_001, 70_001, 1]);
  expect(values.every((value) => value.every((byte) => byte === value.length % 256))).toBe(true);
  store.close();
  expect(() => store.get("t", "small")).toThrow("has been closed");
});

test("the space of replaced rows is used again", () => {
  const rows = Array.from({ length: 100 }, (_, index) => row(String(index), 1000));
  const [few, many] = [5, 60].map((length) => statSync(fileOf(storeOf(...Array(length).fill(rows)))).size);
  expect(many).toBeLessThan(2 * few);
});

test("a folder or file that is not a store is refused, and left as it was", () => {
  const [folder, junk, foreign] = [fresh(), fresh(), fresh()];
  for (const each of [folder, junk, foreign]) mkdirSync(each);
  writeFileSync(path.join(folder, "notes.txt"), "mine");
  writeFileSync(fileOf(junk), "junk".repeat(9000));
  openEnvironment(fileOf(foreign)).close();
  for (const each of [folder, path.join(folder, "notes.txt"), junk, foreign]) {
    expect(() => DiskStore.open(each)).toThrow("is not a Tollway store");
    expect(() => DiskStore.read(each)).toThrow("is not a Tollway store");
  }
  expect(readdirSync(folder)).toEqual(["notes.txt"]);
  expect(readFileSync(fileOf(junk), "utf8")).toBe("junk".repeat(9000));
});

test("a newer format is refused", () => {
  const folder = storeOf();
  const environment = openEnvironment(fileOf(folder));
  environment.putSync(Uint8Array.of(0), Uint8Array.of(2, 0, 0, 0));
  environment.close();
  expect(() => DiskStore.open(folder)).toThrow("has format 2, from a newer Tollway");
});

test("a file that is cut anywhere is refused, unless the cut took only free pages", () => {
  const small = Array.from({ length: 900 }, (_, index) => row(String(index), 40));
  const removal = { ...row("gone"), value: undefined };
  const whole = storeOf(small, [row("large", 30_000)], [row("gone", 90_000)], [removal], [row("1")], [row("2")]);
  const expected = rowsOf(whole).map(({ key }) => key);
  const outcomes = new Set();
  for (let size = statSync(fileOf(whole)).size - 1; size > -5000; size -= 5000) {
    const folder = fresh();
    cpSync(whole, folder, { recursive: true });
    truncateSync(fileOf(folder), Math.max(size, 0));
    let keys;
    try {
      keys = rowsOf(folder).map(({ key }) => key);
    } catch (error) {
      expect(error.message).toContain("truncated");
    }
    if (keys) expect(keys).toEqual(expected);
    outcomes.add(keys ? "opened" : "refused");
  }
  expect(outcomes).toEqual(new Set(["opened", "refused"]));
});

test("a changed byte is found when its row is read", () => {
  const folder = storeOf([{ table: "t", key: "k", value: Buffer.from("precious") }]);
  writeFileSync(fileOf(folder), readFileSync(fileOf(folder), "latin1").replace("precious", "precioux"), "latin1");
  const store = DiskStore.open(folder);
  expect(() => store.get("t", "k")).toThrow(`row "k" of table "t" does not match its checksum`);
  store.close();
});

test("a second writer is refused while the first lives, and not after SIGKILL", async () => {
  const folder = storeOf([row("a")]);
  const first = DiskStore.open(folder);
  expect(() => DiskStore.open(folder)).toThrow("in use by this process");
  expect(() => DiskStore.open(folder)).toThrow("in use by this process");
  first.close();
  const body = `globalThis.store = DiskStore.open(process.argv[1]); setTimeout(console.log, 20); process.stdin.resume()`;
  const child = spawn(process.execPath, [...script(body), folder]);
  await once(child.stdout, "data");
  expect(() => DiskStore.open(folder)).toThrow(`in use by process ${child.pid}`);
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(rowsOf(folder)).toEqual([row("a")]);
});

test("a write that finds no room stores nothing, and a smaller one still works", () => {
  const folder = storeOf([row("a")]);
  const body = `const store = DiskStore.open(process.argv[1]);
    const row = (key, length) => ({ table: "t", key, value: new Uint8Array(length).fill(length) });
    try { store.write([row("b", 1), row("huge", 9e6)]) } catch (error) { console.log(error.message) }
    store.write([row("c", 1)]);`;
  const limited = ["-c", 'ulimit -f 4000; exec "$@"', "sh", process.execPath, ...script(body), folder];
  expect(spawnSync("sh", limited, { encoding: "utf8" }).stdout).toContain("the disk is full");
  expect(rowsOf(folder)).toEqual([row("a"), row("c")]);
});

test("a reader and a copy see one moment of a store that is in use", async () => {
  const [folder, target] = [storeOf([row("a")]), fresh()];
  const writer = DiskStore.open(folder);
  const reader = DiskStore.read(folder);
  await reader.copyTo(target);
  writer.write([row("b")]);
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect([[...reader.keys("t")], reader.get("t", "b")]).toEqual([["a"], undefined]);
  await expect(reader.copyTo(target)).rejects.toThrow("holds a store already");
  reader.close();
  writer.write([row("c")]);
  writer.close();
  expect([rowsOf(target).length, rowsOf(folder).length]).toEqual([1, 3]);
});

test("the state is listed without reading archives", () => {
  const tables = ["a/", "archive/", "archive./", "archive,/", "z/"];
  const state = tables.flatMap((table) => [row("k", 1, table), row("k".repeat(600), 1, table)]);
  const archived = ["archive-", "archive-\uffff/"].map((table) => ({
    table,
    key: "k",
    value: Buffer.from("precious"),
  }));
  const folder = storeOf([...state, ...archived, row("k".repeat(600), 1, "archive-long/")]);
  writeFileSync(fileOf(folder), readFileSync(fileOf(folder), "latin1").replaceAll("precious", "precioux"), "latin1");
  const store = DiskStore.read(folder);
  expect(new Set(store.stateRows())).toEqual(new Set(state));
  expect(() => [...store.rows()]).toThrow("checksum");
  store.close();
});

test.each([100, 4096])("a writer's lock file that is cut to %i bytes is named, and can be removed", (size) => {
  const folder = storeOf([row("a")]);
  truncateSync(path.join(folder, "writer.mdb"), size);
  expect(() => DiskStore.open(folder)).toThrow("writer.mdb. That file holds no data, so remove it");
  rmSync(path.join(folder, "writer.mdb"));
  expect(rowsOf(folder)).toEqual([row("a")]);
});

test("a writer that comes after a reader of the same process is told to wait, unless a writer came first", () => {
  const folder = storeOf([row("a")]);
  const early = DiskStore.read(folder);
  expect(() => DiskStore.open(folder)).toThrow("is being copied or read by this process");
  early.close();
  const first = DiskStore.open(folder);
  const late = DiskStore.read(folder);
  first.close();
  const second = DiskStore.open(folder);
  second.write([row("b")]);
  for (const store of [second, late]) store.close();
  expect(rowsOf(folder)).toHaveLength(2);
});
