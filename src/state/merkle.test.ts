import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MerkleIndex, State } from "./index.ts";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** The definition, worked out from nothing each time. */
function modelHash(items, depth) {
  const slots = [..."0123456789abcdef"].map((digit) => {
    const below = items.filter((item) => item[depth] === digit);
    return below.length > 1 ? modelHash(below, depth + 1) : (below[0] ?? "");
  });
  return sha256(slots.join());
}

test("after any batches of changes the root is that of the contents, and no node is left behind", () => {
  const change = fc.tuple(fc.nat(150).map(String), fc.option(fc.nat(3), { nil: undefined, freq: 3 }));
  const property = fc.property(fc.array(fc.array(change, { maxLength: 80, size: "max" })), (batches) => {
    const nodes = new State().table({ name: "nodes" });
    const index = new MerkleIndex(nodes);
    const model = new Map();
    for (const batch of batches) {
      const changes = batch.map(([key, value]) => [key, value === undefined ? undefined : sha256(String(value))]);
      index.update(changes);
      for (const [key, valueHash] of changes) model.set(key, valueHash);
      const items = [...model].filter(([, valueHash]) => valueHash).map(([key, valueHash]) => sha256(key) + valueHash);
      expect(index.root()).toBe(modelHash(items, 0));
    }
    index.update([...model.keys()].map((key) => [key, undefined]));
    expect(nodes.entries().map(([path]) => path)).toEqual([""]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
