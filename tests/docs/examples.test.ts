// Runs the examples in the README and the docs against the built package.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";

const root = path.join(import.meta.dirname, "../..");
const inFolder = (folder, wanted) =>
  readdirSync(path.join(root, folder), { recursive: true })
    .filter((name) => wanted.test(name) && !name.includes("node_modules"))
    .map((name) => path.join(folder, name));
const pages = ["README.md", ...inFolder("docs", /\.md$/), ...inFolder("examples", /README\.md$/)];

function blocks(text, language) {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);
}

/** A folder like a clone of the repository, in which an example may write what it likes. */
function scratchClone() {
  const folder = mkdtempSync(path.join(tmpdir(), "tollway-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(path.join(root, "examples"), path.join(folder, "examples"), { recursive: true });
  for (const name of ["spec-tests", "bench"]) symlinkSync(path.join(root, name), path.join(folder, name));
  mkdirSync(path.join(folder, "node_modules"));
  symlinkSync(root, path.join(folder, "node_modules/tollway"));
  symlinkSync(path.join(root, "node_modules/wabt"), path.join(folder, "node_modules/wabt"));
  return folder;
}

function expectToRun(command, parameters, cwd, example) {
  const { status, stdout, stderr } = spawnSync(command, parameters, { cwd, encoding: "utf8", timeout: 100_000 });
  expect(status, `${example}\n${stdout.slice(-2000)}${stderr}`).toBe(0);
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(path.join(root, page), "utf8");
  const programs = blocks(text, "js");
  const lines = blocks(text, "sh").flatMap((block) => block.replaceAll("\\\n", " ").split("\n"));
  const commands = lines.filter((line) => line.startsWith("npx tollway "));

  it("links only to files that exist", () => {
    const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map((match) => match[1]);
    expect(targets.filter((target) => !existsSync(path.join(root, path.dirname(page), target)))).toEqual([]);
  });

  if (programs.length + commands.length === 0) return;
  it("has examples that run", () => {
    const folder = scratchClone();
    for (const program of programs)
      expectToRun(process.execPath, ["--input-type=module", "-e", program], folder, program);
    const tollway = `"${process.execPath}" node_modules/tollway/dist/cli/main.js`;
    for (const line of commands) expectToRun("sh", ["-c", line.replace("npx tollway", tollway)], folder, line);
  });
});
