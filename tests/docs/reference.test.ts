// After a change to a command or to the public interface, `npm run docs` writes the references again.
import { expect, test } from "vitest";
import { allCommands, commandReference } from "./testing/commands.ts";
import { libraryReference, readLibrary } from "./testing/library.ts";
import { PAGES, textOf } from "./testing/pages.ts";

const commands = await allCommands();
const library = readLibrary();

test("the reference of the commands has each command and flag, and no other", async () => {
  await expect(commandReference(commands)).toMatchFileSnapshot("../../docs/reference/commands.md");
});

test("the guide to the command line has a section for each command, and for nothing else", () => {
  const sections = [...textOf("docs/cli.md").matchAll(/^### (.*)$/gm)].flatMap(([, names]) => names.split(/, | and /));
  expect(sections.sort()).toEqual(
    commands
      .map(({ name }) => name)
      .filter((name) => !name.includes(" "))
      .sort(),
  );
});

test("each command and flag that a page names is there", () => {
  const flagsOf = (name) =>
    commands.filter((each) => each.name.split(" ")[0] === name).flatMap(({ command }) => command.options);
  const isKnown = (name, flag) => flag === "--help" || flagsOf(name).some(({ long }) => long === flag);
  const unknown = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/(?:`|npx )tollway ([a-z]+)([^`#|\n]*)/g)].flatMap(([, name, rest]) => {
      if (name !== "help" && !commands.some((each) => each.name === name)) return `${page}: ${name}`;
      return (rest.match(/(?<= )--[a-z-]+/g) ?? [])
        .filter((flag) => !isKnown(name, flag))
        .map((flag) => `${page}: ${name} ${flag}`);
    }),
  );
  const inGuide = [...textOf("docs/cli.md").matchAll(/`(--[a-z-]+)/g)].map(([, flag]) => flag);
  expect([...unknown, ...inGuide.filter((flag) => !commands.some(({ name }) => isKnown(name, flag)))]).toEqual([]);
});

test("the reference of the library has each export, and no other", async () => {
  await expect(libraryReference(library)).toMatchFileSnapshot("../../docs/reference/library.md");
});

test("each export has a doc comment, and each function an example", () => {
  const exports = library.flatMap((entry) => entry.exports);
  const lacking = exports.filter(
    ({ about, isFunction, examples }) => about === "" || (isFunction && examples.length === 0),
  );
  expect(lacking.map(({ name }) => name)).toEqual([]);
});
