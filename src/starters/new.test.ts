import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../cli/testing/tollway.ts";
import { BUILT_IN_CHAINS, CHAINS } from "../host/index.ts";
import { readScenario } from "../scenario/index.ts";
import { createStarter } from "./index.ts";
import { sourceOf } from "./source.ts";

const taken = scratchFolder()("scenario.json", "mine");

test.each(Object.keys(CHAINS))("%s has a starter with a build, a scenario and a test", async (chain) => {
  const folder = path.join(path.dirname(taken), chain, 'Café "Two"');
  const read = (file) => readFileSync(path.join(folder, file));
  expect(createStarter(chain, folder)).toEqual(expect.arrayContaining([".gitignore", "contract.test.js"]));
  expect(JSON.parse(read("package.json").toString())).toMatchObject({
    name: "cafe-two",
    scripts: { build: expect.any(String) },
    devDependencies: { tollway: `file:${path.resolve(import.meta.dirname, "../..")}` },
  });
  const scenario = await readScenario("scenario.json", read("scenario.json"), () => new Uint8Array(1), BUILT_IN_CHAINS);
  expect(scenario.definition.name).toBe(chain);
});

test("nothing is written where one file is there already", () => {
  const before = readdirSync(path.dirname(taken));
  expect(() => createStarter("govm", path.dirname(taken))).toThrow("scenario.json exists already");
  expect([readdirSync(path.dirname(taken)), readFileSync(taken, "utf8")]).toEqual([before, "mine"]);
});

test.each([
  ["git+file:///repository#abc", "git+file:///repository#abc"],
  ["file:t.tgz", `file:${path.join(path.dirname(taken), "t.tgz")}`],
  ["https://example.com/tollway-1.2.3.tgz", "^1.2.3"],
  [undefined, "^1.2.3"],
])("a starter gets Tollway from where this copy came, case %#", (resolved, source) => {
  const folder = path.join(path.dirname(taken), "node_modules/tollway");
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "package.json"), `{ "version": "1.2.3" }`);
  const record = { packages: { "node_modules/tollway": { resolved } } };
  writeFileSync(path.join(folder, "../.package-lock.json"), JSON.stringify(record));
  expect(sourceOf(folder)).toBe(source);
});
