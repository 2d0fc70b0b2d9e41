import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder, tollway } from "../../../cli/testing/tollway.ts";
import { startNode } from "../../../entry/servers.ts";
import { filesBeside } from "../../../files/local/index.ts";
import { importInstance, openChain, play, readScenario } from "../../../scenario/index.ts";
import { BUILT_IN_CHAINS } from "../../index.ts";

const write = scratchFolder();

async function start(options) {
  const node = await startNode(options);
  onTestFinished(() => node.close());
  return node;
}

test.each(["token", "piggy-bank"])(
  "an imported %s has its source's state hash, and gives its receipts",
  async (example) => {
    const scenario = path.join(import.meta.dirname, "../../../../examples", example, "scenario.json");
    const { steps, ...setting } = JSON.parse(readFileSync(scenario, "utf8"));
    const name = steps[1].as;
    const deploy = { ...steps[0], deploy: path.join(path.dirname(scenario), steps[0].deploy) };
    const setUp = write("source.json", JSON.stringify({ ...setting, steps: [deploy, ...steps.slice(1, 3)] }));
    const source = await start({ port: 0, scenario: setUp });
    const file = write("instance.json", "");
    expect(await tollway("import", "0", "--from", `127.0.0.1:${source.port}`, "--out", file)).toMatchObject({
      status: 0,
    });

    const calls = steps.slice(3, 7).filter((step) => (step.call ?? step.view) === name);
    const text = JSON.stringify({ ...setting, steps: [{ import: "instance.json", as: name }, ...calls] });
    const copy = await readScenario("copy.json", Buffer.from(text), filesBeside(file), BUILT_IN_CHAINS);
    const chain = openChain(copy);
    const [imported, ...receipts] = Array.from(play(copy, chain), ({ json }) => json);
    const recorded = ({ expect: { balances, ...fields } }) => ({
      ...fields,
      ...(balances && { balances: { [name]: balances[name] } }),
    });
    expect(imported).toMatchObject({ address: "<0,0>", stateHash: source.chain.host.stateHash("<0,0>") });
    expect(calls.length).toBeGreaterThan(1);
    expect(receipts).toMatchObject(calls.map(recorded));

    const second = await start({ imports: [file] });
    expect(second.chain.host.stateHash("<0,0>")).toBe(imported.stateHash);
    expect(() => importInstance(chain, readFileSync(file))).toThrow("there is an instance <0,0> already");
  },
);

test("an import that fails says why, and leaves the earlier file", async () => {
  const { port } = await start({ port: 0 });
  const file = write("earlier.json", "earlier");
  const { status, stderr } = await tollway("import", "3", "--from", `127.0.0.1:${port}`, "--out", file);
  expect([status, stderr, readFileSync(file, "utf8")]).toEqual([
    2,
    expect.stringContaining("no instance <3,0>"),
    "earlier",
  ]);
});
