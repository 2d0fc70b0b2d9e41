import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { DATA_CODEC, State } from "./index.ts";
import { memoryAdapter } from "./testing/memory-adapter.ts";

const ROWS = { name: "rows", hashed: true };
const SEEDED = { seed: 1, numRuns: 150 };
const key = fc.constantFrom("", "a", "b", "c", "__proto__", "é");
const change = fc.tuple(key, fc.option(fc.nat(9), { nil: undefined }));
const sorted = (model) => [...model].filter(([, value]) => value !== undefined).sort(([a], [b]) => (a < b ? -1 : 1));

function hashOf(model) {
  const state = new State();
  for (const [name, value] of sorted(model)) state.table(ROWS).set(name, value);
  state.commit();
  return state.hashOf(state.table(ROWS));
}

test("nested marks roll back to what a copy held, and an adapter gets only what is committed", () => {
  const action = fc.oneof(change, change, fc.constantFrom("mark", "rollback", "keep", "commit"));
  const property = fc.property(fc.array(action, { size: "medium" }), fc.boolean(), (actions, isStored) => {
    const adapter = isStored ? memoryAdapter() : undefined;
    const state = new State(adapter);
    let [model, committed, marks] = [new Map(), new Map(), []];
    for (const next of actions) {
      if (next === "mark") marks.push([state.mark(), new Map(model)]);
      else if (next === "keep") marks.pop();
      else if (next === "rollback") {
        const [mark, earlier] = marks.pop() ?? [0, new Map(committed)];
        state.rollback(mark);
        model = earlier;
      } else if (next === "commit") {
        state.commit();
        state.flush();
        [committed, marks] = [new Map(model), []];
      } else {
        state.table(ROWS).set(...next);
        model.set(...next);
      }
      expect(state.table(ROWS).entries()).toEqual(sorted(model));
    }
    if (adapter) expect(new State(adapter).table(ROWS).entries()).toEqual(sorted(committed));
  });
  fc.assert(property, SEEDED);
});

test("snapshots can be restored in any order, with their hashes", () => {
  const action = fc.oneof(change, fc.constant("take"), fc.nat(20));
  const property = fc.property(fc.array(action, { size: "medium" }), (actions) => {
    const state = new State();
    let model = new Map();
    const taken = [[state.snapshot(), new Map()]];
    for (const next of actions) {
      if (next === "take") taken.push([state.snapshot(), new Map(model)]);
      else if (typeof next === "number") {
        const [snapshot, earlier] = taken[next % taken.length];
        state.restore(snapshot);
        model = new Map(earlier);
      } else {
        state.table(ROWS).set(...next);
        state.commit();
        model.set(...next);
      }
      expect(state.table(ROWS).entries()).toEqual(sorted(model));
    }
    expect(state.hashOf(state.table(ROWS))).toBe(hashOf(model));
  });
  fc.assert(property, SEEDED);
});

test("another state's snapshot is refused", () => {
  expect(() => new State().restore(new State().snapshot())).toThrow("not a snapshot of this chain");
});

test("changes that the adapter could not take are undone, and snapshots still hold", () => {
  const adapter = memoryAdapter();
  const state = new State(adapter);
  const change = (value) => {
    state.table(ROWS).set("a", value);
    state.commit();
    return state.snapshot();
  };
  change(1);
  state.flush();
  const lost = change(2);
  adapter.failure = new Error("disk full");
  expect(() => state.flush()).toThrow("disk full");
  expect([state.table(ROWS).get("a"), state.hashOf(state.table(ROWS))]).toEqual([1, hashOf([["a", 1]])]);
  adapter.failure = undefined;
  state.restore(lost);
  state.flush();
  expect(new State(adapter).table(ROWS).get("a")).toBe(2);
});

test("held commits are kept or discarded whole, however little the cache holds", () => {
  const action = fc.oneof(change, change, fc.constantFrom("flush", "discard", "take", "restore"));
  const property = fc.property(fc.array(action, { size: "medium" }), fc.boolean(), (actions, isStored) => {
    const state = isStored ? new State(memoryAdapter(), 1000) : new State();
    const kept = state.table(ROWS, "scope");
    let [model, flushed, taken] = [new Map(), new Map(), [state.snapshot(), new Map()]];
    for (const [index, next] of actions.entries()) {
      state.hold();
      if (next === "take") taken = [state.snapshot(), new Map(model)];
      else if (next === "restore") model = (state.restore(taken[0]), new Map(taken[1]));
      else if (next === "flush") flushed = (state.flush(), new Map(model));
      else if (next === "discard") model = (state.discard(), new Map(flushed));
      else {
        (index % 2 ? kept : state.table(ROWS, "scope")).set(...next);
        state.commit();
        model.set(...next);
      }
      for (let other = 0; other < 5; other++) state.table(ROWS, `other ${other}`).get("");
      expect(state.table(ROWS, "scope").entries()).toEqual(sorted(model));
      expect(kept.entries()).toEqual(sorted(model));
    }
    expect(state.hashOf(kept)).toBe(hashOf(model));
  });
  fc.assert(property, SEEDED);
});

test("the cache forgets old rows and their tables, and keeps a row that is in use", () => {
  const adapter = memoryAdapter();
  const state = new State(adapter, 10_000);
  const asked = vi.spyOn(adapter, "get");
  const first = state.table(ROWS, "0");
  for (let scope = 0; scope < 1000; scope++) {
    state.table(ROWS).get("busy");
    state.table(ROWS, String(scope)).get("");
  }
  expect(asked.mock.calls.filter(([, key]) => key === "busy")).toHaveLength(1);
  expect(first.rows.size).toBe(0);
  expect(state.table(ROWS, "0")).not.toBe(first);
});

test("stored data keeps large numbers and bytes", () => {
  const value = { amount: -(2n ** 100n), list: [Uint8Array.of(1, 2), null, "é"] };
  expect(DATA_CODEC.decode(DATA_CODEC.encode(value))).toEqual(value);
});
