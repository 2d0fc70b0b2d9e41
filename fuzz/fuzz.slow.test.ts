import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { runTranslated } from "../src/codegen/index.ts";
import { gas, Trap, type Engine } from "../src/machine/index.ts";
import { Campaign } from "./campaign.ts";
import { checkCase } from "./check.ts";
import { Random } from "./random.ts";
import { RULE_SETS } from "./rules.ts";
import { randomSetup } from "./setup.ts";
import { shrink } from "./shrink.ts";
import { assemble, readCase, writeCase } from "./text.ts";

const NOTHING = { seed: 1, programs: 0, binaryen: 0, mutants: 0, seconds: Infinity };

function firstFailure(engine) {
  return new Campaign({ ...NOTHING, programs: 300 }, { engine }).failures().next().value;
}

/** The translator, with something done behind its back after each call that returns. */
const spoiled = (spoil): Engine =>
  function* (callee, words) {
    const results = yield* runTranslated(callee, words);
    spoil(callee.instance, results);
    return results;
  };

describe("a short round", () => {
  it("finds no difference, and runs every operator", () => {
    const campaign = new Campaign({ ...NOTHING, programs: 1000, binaryen: 1, mutants: 2000 });
    expect([...campaign.failures()].map(({ name, message }) => `${name}: ${message}`)).toEqual([]);
    expect([...campaign.coverage.unreached]).toEqual([]);
    expect(campaign.counts.get("calls compared with V8")).toBeGreaterThan(1000);
    for (const name of Object.keys(RULE_SETS))
      expect(campaign.counts.get(`modules run under ${name}`)).toBeGreaterThan(40);
    for (const where of ["at a call", "in a loop", "at a call, with little stack", "in a loop, with little stack"])
      expect(campaign.counts.get(`changes of tier ${where}`)).toBeGreaterThan(40);
    expect(campaign.counts.get("modules refused")).toBeGreaterThan(1000);
  });
});

describe("a faulty engine", () => {
  it.each([
    ["ending", (_, results) => typeof results[0] === "number" && (results[0] ^= 1)],
    ["gas left", () => gas.charge(1)],
    ["memory", ({ memory }) => memory.pages > 0 && memory.fill(60_000, 1, 1)],
    ["globals", ({ globals }) => globals[1].low++],
    ["tables", ({ tables }) => tables[0].set(0, null)],
    ["sizes of data segments", ({ droppedData }) => droppedData.add(1)],
  ])("is caught by its %s", (what, spoil) => {
    expect(firstFailure(spoiled(spoil)).message).toContain(`the translator differs in ${what}:`);
  });

  it("is caught by the stack of a trap", () => {
    const engine: Engine = function* (callee, words) {
      try {
        return yield* runTranslated(callee, words);
      } catch (error) {
        if (error instanceof Trap) error.stack.pop();
        throw error;
      }
    };
    expect(firstFailure(engine).message).toMatch(/differs in (exact ending|at host calls)/);
  });

  it("is caught by a write that it does not mark", () => {
    const engine = spoiled(({ memory }) => memory.dirty.fill(0));
    expect(firstFailure(engine).message).toContain("a reused instance of the translator differs in memory");
  });

  it("is caught when it hangs", () => {
    const example = { bytes: assemble('(module (func (export "f")))'), setup: randomSetup(new Random(1), "standard") };
    const engine = spoiled(() => {
      for (;;);
    });
    expect(checkCase(example, { engine, timeoutMs: 200 })).toMatch(/^a hang/);
  });

  it("has its failure shrunk to a short text that still fails", () => {
    const engine = spoiled(({ memory }) => memory.pages > 2 && gas.charge(1));
    const failure = firstFailure(engine);
    const shrunk = readCase(shrink(failure, failure.message, 60, { engine }));
    expect(shrunk.bytes.length).toBeLessThan(failure.bytes.length / 3);
    expect(checkCase(shrunk, { engine })).toMatch(/^the translator differs/);
    expect(checkCase(shrunk)).toBeUndefined();
  });
});

describe("a faulty change of tier", () => {
  const inLoops = (spoil) => (upper) => ({ ...upper, resume: (frame) => upper.resume({ ...frame, ...spoil(frame) }) });
  const FAULTS = {
    "loses the high halves of a frame": inLoops(() => ({ high: () => 0 })),
    "loses the operands of a frame": inLoops(({ callee: { type, instance, index }, word }) => {
      const locals = type.parameters.length + instance.program.module.functions[index].body.localCount;
      return { word: (slot) => (slot >= locals && typeof word(slot) === "number" ? 0 : word(slot)) };
    }),
    "enters a function at its first loop": inLoops(({ callee: { instance, index } }) => ({
      loopAt: instance.program.body(index).instructions.findIndex(({ operator }) => operator.name === "loop"),
    })),
    "charges for entering a loop": inLoops(() => gas.charge(1)),
    "forgets the depth of the interpreter's frames": (upper) => ({
      ...upper,
      call: (callee, words) => upper.call(callee, words),
    }),
    "counts a frame that is handed over twice in a trap's stack": (upper) => ({
      ...upper,
      *resume(frame) {
        try {
          return yield* upper.resume(frame);
        } catch (error) {
          if (error instanceof Trap) error.passThrough(frame.callee.index);
          throw error;
        }
      },
    }),
  };

  it.each(Object.keys(FAULTS))("is caught when it %s", (fault) => {
    const failure = new Campaign({ ...NOTHING, programs: 1000 }, { intercept: FAULTS[fault] }).failures().next().value;
    expect(failure.message).toMatch(/^the tiered engine differs|^a crash with/);
    expect(checkCase(failure)).toBeUndefined();
  });
});

describe("kept failures", () => {
  const folder = path.join(import.meta.dirname, "regressions");

  it.each(readdirSync(folder))("%s passes", (name) => {
    const counted = [];
    const example = readCase(readFileSync(path.join(folder, name), "utf8"));
    expect(checkCase(example, { tally: (what) => counted.push(what) })).toBeUndefined();
    expect(counted).toContain(
      name.startsWith("refused-") ? "modules refused" : `modules run under ${example.setup.rules}`,
    );
  });

  it("hold a malformed module as its bytes", () => {
    const example = { bytes: Uint8Array.of(0, 0x61, 0x22, 0xff), setup: randomSetup(new Random(2)) };
    expect(readCase(writeCase(example, "two\nlines"))).toEqual(example);
  });
});
