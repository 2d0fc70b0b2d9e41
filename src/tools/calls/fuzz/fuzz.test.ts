import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { checkingEngine, engineNamed, EngineDifference } from "../../../engines/index.ts";
import { assemble } from "../../../files/index.ts";
import { BUILT_IN_CHAINS, CHAINS } from "../../../host/index.ts";
import { gas } from "../../../machine/index.ts";
import { openChain, play, readScenario } from "../../../scenario/index.ts";
import { Fuzzer, openingOf } from "./scenarios/index.ts";
import { shrink } from "./shrink.ts";

const code = await assemble(readFileSync(new URL("../../../scenario/testing/fuse.wat", import.meta.url), "utf8"));
const TARGET = { definition: CHAINS.ontology, code, own: {}, gasLimit: 1e6, engine: engineNamed("both") };

async function replay(finding, target) {
  const text = new Fuzzer(target, 1).replayOf(finding, openingOf(target, { deploy: "fuse.wasm" }));
  const scenario = await readScenario("replay.json", encodeUtf8(text), () => code, BUILT_IN_CHAINS);
  const chain = openChain(scenario);
  chain.world.engine = target.engine;
  return [...play(scenario, chain)];
}

test("a trap that needs earlier calls is reported once, with just those calls", async () => {
  const findings = [...new Fuzzer(TARGET, 1).run(80)];
  expect(findings).toMatchObject([{ kind: "trap", message: expect.stringContaining("unreachable") }]);
  const outcomes = (await replay(findings[0], TARGET)).map(({ json }) => json.outcome);
  expect(outcomes).toEqual([...Array(2 + 3).fill("success"), "trapped"]);
});

test("a difference between the engines is reported with a scenario that meets it", async () => {
  const overcharging = (callee, words) => {
    gas.charge(1);
    return engineNamed("jit")(callee, words);
  };
  const target = { ...TARGET, engine: checkingEngine(overcharging, engineNamed("interpreter")) };
  const findings = [...new Fuzzer(target, 1).run(10)];
  expect(findings).toMatchObject([{ kind: "difference", moves: { length: 2 } }]);
  await expect(replay(findings[0], target)).rejects.toThrow(EngineDifference);
});

test("the seed decides the calls", () => {
  const [first, again, other] = [1, 1, 2].map((seed) => {
    const inputs = [];
    const engine = function* (callee, words) {
      try {
        return yield* TARGET.engine(callee, words);
      } finally {
        inputs.push(callee.instance.memory.read(16, 64));
      }
    };
    Array.from(new Fuzzer({ ...TARGET, engine }, seed).run(3));
    return inputs;
  });
  expect(first).toEqual(again);
  expect(first).not.toEqual(other);
});

test("shrinking keeps only the parts of a parameter that matter", () => {
  const move = { call: "c", entry: "e", sender: "bob", args: { list: [5, 77, 6, 8], text: "abc", large: "123" } };
  const [shrunk] = shrink([move], ([{ args }]) => args.list.includes(77));
  expect(shrunk).toEqual({ call: "c", entry: "e", args: { list: [77], text: "", large: "0" } });
});
