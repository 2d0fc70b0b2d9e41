import { execFileSync } from "node:child_process";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { decodeModule, DEFAULT_LIMITS, WASM_2 } from "../decode/index.ts";
import { assemble } from "../files/index.ts";
import { interpret } from "../interpret/index.ts";
import { Instance, Program, runTask } from "../machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE } from "../meter/index.ts";
import { openAccount } from "./accounts.ts";
import { invoke } from "./invoke.ts";
import { tieredEngine } from "./tiers.ts";

const meter = (module) => meterBySegment(module, STANDARD_SCHEDULE);
const RULES = { key: "", owner: "", features: WASM_2, limits: DEFAULT_LIMITS, isolated: true, meter };

const SUM = `(func $sum (export "sum") (param $n i32) (result i32) (local $sum i32)
  (loop (local.set $sum (i32.add (local.get $sum) (local.get $n)))
    (br_if 0 (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
  (local.get $sum))`;

async function setUp(fields, options = {}) {
  const program = new Program(decodeModule(await assemble(`(module ${fields})`), RULES), RULES, "");
  const sources = [];
  const engine = tieredEngine({ openAccount, translator: { audit: (source) => sources.push(source) }, ...options });
  const create = () => new Instance(program, () => undefined);
  const first = create();
  /** Checks each run against the interpreter alone. */
  function run(name, words, instance = first) {
    const ending = runTask(invoke(engine, instance.exported(name), words, 1e9));
    expect(ending).toEqual(runTask(invoke(interpret, create().exported(name), words, 1e9)));
    return ending;
  }
  return { sources, run, create, first };
}

describe("a function", () => {
  test("is translated once, and only after many calls", async () => {
    const { sources, run } = await setUp(SUM);
    for (let left = 5; left > 0; left--) run("sum", [3]);
    expect(sources).toHaveLength(0);
    for (let left = 1000; left > 0; left--) expect(run("sum", [3]).results).toEqual([6]);
    expect(sources).toHaveLength(1);
  });

  test("is not translated for code that it skips, even when its caller is", async () => {
    const { sources, run } = await setUp(`
      (func $huge (param i32) (if (local.get 0) (then ${"(drop (i32.const 1))".repeat(20_000)})))
      (func (export "f") (param i32)
        (loop (call $huge (i32.const 0)) (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))))`);
    run("f", [5000]);
    expect(sources.map((source) => /function function(\d+)/.exec(source)[1])).toEqual(["1"]);
  });

  test("is bound to a later instance only once that has done work of its own", async () => {
    const { run, create, first } = await setUp(SUM);
    for (let left = 1000; left > 0; left--) run("sum", [3]);
    const later = create();
    run("sum", [3], later);
    expect([first, later].map((instance) => instance.function(0).isHot)).toEqual([true, false]);
    for (let left = 1000; left > 0; left--) run("sum", [3], later);
    expect(later.function(0).isHot).toBe(true);
  });
});

test("a long loop changes tier in its first call", async () => {
  const { sources, run } = await setUp(SUM);
  expect(run("sum", [60_000]).results).toEqual([(60_000 * 60_001) / 2]);
  expect(sources).toEqual([expect.stringContaining("paused")]);
});

test("frames of the two tiers alternate down to the limit on call depth, and trap one past it", async () => {
  const half = (name, other) => `(func $${name} (export "${name}") (param i32) (result i32)
    (if (result i32) (local.get 0)
      (then (i32.add (call $${other} (i32.sub (local.get 0) (i32.const 1))) (i32.const 1)))
      (else (call $sum (i32.const 100)))))`;
  // A function that makes no call would be given a frame of the JavaScript stack even there.
  const callingSum = SUM.replace("(loop", "(if (i32.const 0) (then (drop (call $hot (i32.const 0))))) (loop");
  const { sources, run } = await setUp(half("hot", "cold") + half("cold", "hot") + callingSum, {
    openAccount: () => ({
      patience: 50,
      spend() {},
      isHot: ({ instance, index }) => (instance.function(index).isHot = index === 0),
      priceOfLoop: () => 0,
    }),
  });
  const { callDepth } = DEFAULT_LIMITS;
  expect(run("hot", [callDepth - 2]).results).toEqual([callDepth - 2 + 5050]);
  expect(run("hot", [callDepth - 1]).trap.kind).toBe("call-depth");
  expect(sources).toContainEqual(expect.stringContaining("function* function2(depth, paused)"));
});

test("where code cannot be made at run time, a long loop stays interpreted", async () => {
  const bytes = await assemble(`(module ${SUM})`);
  const script = `import { createRuntime } from ${JSON.stringify(path.join(import.meta.dirname, "../index.ts"))};
    console.log(createRuntime().load(Uint8Array.of(${bytes})).call("sum", [60000]).results[0]);`;
  const flags = ["--disallow-code-generation-from-strings", "--import", "tsx", "--input-type=module", "-e", script];
  expect(Number(execFileSync(process.execPath, flags))).toBe((60_000 * 60_001) / 2);
}, 60_000);
