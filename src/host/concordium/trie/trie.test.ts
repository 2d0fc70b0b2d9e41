import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../common/errors.ts";
import { State } from "../../../state/index.ts";
import { memoryAdapter } from "../../../state/testing/memory-adapter.ts";
import { bytes, hex, le } from "../testing/driver.ts";
import { Freeze, Generation, readStateFile, recomputeHash, StateVersion, TrieStore, writeStateFile } from "./index.ts";
import { Entry, Node } from "./node.ts";
import { Stem } from "./stem.ts";

const sha256 = (...parts) => createHash("sha256").update(bytes(parts)).digest();
const valueHash = (value) => sha256(le(value.length, 8).reverse(), value);
const listed = (store, prefix = bytes()) => [...store.entries(prefix)].map(([key, value]) => [hex(key), hex(value)]);

/** The chain's definition of the hash, over sorted pairs in hex. It counts the nodes too. */
function describeTrie(pairs) {
  const [first, last] = [pairs[0][0], pairs.at(-1)[0]];
  let length = 0;
  while (length < first.length && first[length] === last[length]) length++;
  const children = [..."0123456789abcdef"].flatMap((digit, nibble) => {
    const below = pairs.filter(([key]) => key[length] === digit).map(([key, value]) => [key.slice(length + 1), value]);
    return below.length > 0 ? [{ nibble, ...describeTrie(below) }] : [];
  });
  const value = first.length === length ? [1, valueHash(Buffer.from(pairs[0][1], "hex"))] : 0;
  const stem = Buffer.from(first.slice(0, length) + "0".repeat(length % 2), "hex");
  const childrenHash = sha256(
    0,
    children.length,
    children.map(({ nibble, hash }) => [nibble, hash]),
  );
  return {
    hash: sha256(value, le(length, 8), stem, childrenHash),
    nodes: children.reduce((sum, { nodes }) => sum + nodes, 1),
  };
}

test("any history gives the hash and the rows of its contents, through a store and through a file", () => {
  const piece = fc.constantFrom([0x00], [0x01], [0x10], [0xff], Array(40).fill(7));
  const key = fc.array(piece, { maxLength: 3 }).map((pieces) => bytes(pieces));
  const kind = fc.constantFrom("set", "set", "set", "delete", "deletePrefix", "fork");
  const operation = fc.tuple(kind, key, fc.uint8Array({ maxLength: 100, size: "max" }));
  const property = fc.property(
    fc.array(fc.array(operation, { maxLength: 12 }), { maxLength: 8 }),
    key,
    (history, prefix) => {
      const adapter = memoryAdapter();
      const model = new Map();
      for (const operations of history) {
        const state = new State(adapter);
        const store = new TrieStore(state, "a");
        let version = StateVersion.thaw(store);
        for (const [kind, key, value] of operations) {
          if (kind === "fork") version = version.fork();
          else if (kind === "set") version.use().create(key, 0, key.length).append(value);
          else version.use()[kind](key, 0, key.length);
          if (kind === "set") model.set(hex(key), hex(value));
          if (kind === "delete") model.delete(hex(key));
          if (kind === "deletePrefix")
            for (const each of model.keys()) if (each.startsWith(hex(key))) model.delete(each);
        }
        new Freeze(version.use()).save();
        state.commit();
        state.flush();

        const pairs = [...model].sort(([left], [right]) => (left < right ? -1 : 1));
        const { hash, nodes } =
          pairs.length > 0 ? describeTrie(pairs) : { hash: sha256("empty contract state"), nodes: 0 };
        const reopened = new TrieStore(new State(adapter), "a");
        expect([reopened.head.hash, adapter.keys(store.nodes.name).length]).toEqual([hex(hash), nodes]);
        expect(listed(reopened, prefix)).toEqual(pairs.filter(([each]) => each.startsWith(hex(prefix))));
        const copy = new TrieStore(new State(), "b");
        readStateFile(copy, writeStateFile(reopened));
        expect(listed(copy)).toEqual(pairs);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

function storeOf(keys) {
  const store = new TrieStore(new State(), "a");
  const generation = new Generation(store);
  for (const key of keys) generation.create(key, 0, key.length).append(bytes("v"));
  new Freeze(generation).save();
  return store;
}

test("a state file has the layout of cargo-concordium", () => {
  const root = describeTrie([
    ["ab01", "76"],
    ["ab02", "76"],
  ]).hash;
  const leaf = (distance) => [0, 0, 0, distance, describeTrie([["", "76"]]).hash, 0x40, 0, 0, 0, 1, "v", 0];
  const file = writeStateFile(storeOf([bytes(0xab, 1), bytes(0xab, 2)]));
  expect(hex(file)).toBe(hex(1, 0, 0, 0, 0, root, 3, 0xab, 0x00, 2, 1, 2, leaf(1), leaf(2)));
});

test("a damaged state file is refused, or else gives the true state", () => {
  const store = storeOf([bytes(0xab, 1), bytes(0xab, 2), bytes(0xab)]);
  const file = writeStateFile(store);
  const read = (damaged) => {
    const copy = new TrieStore(new State(), "b");
    try {
      readStateFile(copy, damaged);
    } catch (error) {
      return error instanceof InputError ? "refused" : error;
    }
    return hex(writeStateFile(copy));
  };
  for (let at = 0; at < file.length; at++) {
    expect(read(file.subarray(0, at))).toBe("refused");
    for (const flip of [1, 0x40, 0xff]) expect(["refused", hex(file)]).toContain(read(file.with(at, file[at] ^ flip)));
  }
});

test("a trie as deep as its keys are long needs no stack", () => {
  const long = new Uint8Array(30_000);
  const store = new TrieStore(new State(), "a");
  const generation = new Generation(store);
  let node = (generation.root = Node.create(generation, Stem.EMPTY));
  for (let length = 0; length <= long.length; length++) {
    node.entry = new Entry();
    if (length < long.length) node.attach(0, (node = Node.create(generation, Stem.EMPTY.followedBy(0))));
  }
  new Freeze(generation).save();
  const { hash } = store.head;
  readStateFile(store, writeStateFile(store));
  expect([store.head.hash, new Generation(store).lookup(long, 0, long.length)?.length]).toEqual([hash, 0]);
});

test("hashes that are put off come out the same, for each version and in any order", () => {
  const piece = fc.constantFrom([0x00], [0x01], [0x10], [0xff]);
  const key = fc.array(piece, { maxLength: 4 }).map((pieces) => bytes(pieces));
  const operation = fc.tuple(fc.constantFrom("set", "set", "set", "delete", "deletePrefix"), key, fc.nat(255));
  const ending = fc.constantFrom("keep", "keep", "keep", "hash", "undo");
  const history = fc.array(fc.tuple(fc.array(operation, { maxLength: 5 }), ending, fc.nat()), {
    maxLength: 30,
    size: "max",
  });
  const hashOf = (model) =>
    model.size === 0
      ? hex(sha256(Buffer.from("empty contract state")))
      : hex(describeTrie([...model].sort(byKey)).hash);
  const byKey = ([a], [b]) => (a < b ? -1 : 1);
  const property = fc.property(history, (transactions) => {
    const state = new State();
    const store = new TrieStore(state, "a");
    const versions = [];
    let kept = new Map();
    for (const [operations, end, order] of transactions) {
      const [generation, model] = [new Generation(store), new Map(kept)];
      for (const [kind, key, value] of operations) {
        if (kind === "set") generation.create(key, 0, key.length).append(bytes(value));
        else generation[kind](key, 0, key.length);
        const isGone = (each) => (kind === "deletePrefix" ? each.startsWith(hex(key)) : each === hex(key));
        for (const each of [...model.keys()].filter(isGone)) model.delete(each);
        if (kind === "set") model.set(hex(key), hex(bytes(value)));
      }
      new Freeze(generation).save();
      versions.push({ head: store.head, model, order });
      if (end === "hash") expect(store.head.hash).toBe(hashOf(model));
      if (end === "undo") state.rollback(0);
      else kept = model;
      state.commit();
    }
    for (const { head, model } of versions.sort((a, b) => a.order - b.order)) expect(head.hash).toBe(hashOf(model));
    expect(recomputeHash(store)).toBe(hashOf(kept));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
