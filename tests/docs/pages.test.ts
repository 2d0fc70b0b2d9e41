// What can be told from the pages' text. examples.slow.test.ts runs what is in them.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { blocksOf, isCommand, isProgram, PAGES, patternOf, ROOT, textOf } from "./testing/pages.ts";

const { scripts } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
const prose = (page) => textOf(page).replace(/^```[^]*?^```$/gm, "");
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");
const anchorsOf = (page) => [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => anchorOf(heading));

describe.each(PAGES)("%s", (page) => {
  const blocks = blocksOf(page);

  it("links only to files and sections that exist", () => {
    const links = [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
    const dead = links.filter(([, file, anchor]) => {
      const target = file === "" ? page : path.join(path.dirname(page), file);
      return !existsSync(path.join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(dead.map(([link]) => link)).toEqual([]);
  });

  it("hides no program, command or result from the tests that run them", () => {
    const hidden = blocks.filter((block) => {
      if (isProgram(block) || isCommand(block)) return false;
      if (block.output !== undefined) return true;
      return (
        block.file === undefined &&
        block.mode !== "fragment" &&
        /^(import .* from "tollway|(\$ )?(npx )?tollway )/m.test(block.code)
      );
    });
    expect(hidden.map(({ place }) => place)).toEqual([]);
  });

  it("names only npm scripts that there are", () => {
    const own = blocks.filter((block) => !isCommand(block)).map(({ code }) => code);
    const named = [...[prose(page), ...own].join("\n").matchAll(/npm run (?:-s )?([\w:-]+)/g)].map(([, name]) => name);
    expect(named.filter((name) => !(name in scripts))).toEqual([]);
  });
});

it.each([
  ["a 1\n", "a 1\n", true],
  ["a 1\n", "a 12\n", false],
  ["a 1\n", "a 1\nb\n", false],
  ["a … c\n", "a b c\n", true],
  ["a … c\n", "a b\n c\n", false],
  ["a\n…\nd\n", "a\nb\nc\nd\n", true],
  ["a.\n", "ab\n", false],
])("the output %j against %j gives %s", (shown, printed, matches) => {
  expect(patternOf(shown).test(printed)).toBe(matches);
});
