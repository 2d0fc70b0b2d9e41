// Runs every program and command of the documentation, page by page, in a project that has installed the packed tarball.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startPostgres } from "../../src/backend/postgres/testing/server.ts";
import { loadSdk, requireIn } from "../web-sdk/load.ts";
import { blocksOf, isCommand, isProgram, PAGES, patternOf, ROOT, textOf } from "./testing/pages.ts";

/** Pages tell the reader to install these. They are taken from this repository, at the versions that it tests with. */
const TOOLS = { vitest: "vitest.mjs", tsx: "dist/cli.mjs", typescript: "bin/tsc", esbuild: "bin/esbuild" };
/** Going through npx would double the time of each command. */
const PRELUDE = 'set -e; npx() { "$@"; }\n';

const scratch = mkdtempSync(path.join(tmpdir(), "tollway-docs-"));
const packages = path.join(scratch, "node_modules");
const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|VITEST|NODE_ENV|CI$)/.test(name));
const env = { ...Object.fromEntries(inherited), NO_COLOR: "1", PATH: `${packages}/.bin:${process.env.PATH}` };

/** The script gets a process group of its own, so that all of it can be stopped. */
function start(script, cwd) {
  const child = spawn("bash", ["-c", `exec 2>&1; ${PRELUDE}${script}`], { cwd, env, detached: true });
  const running = { printed: "", ended: once(child, "close").then(([status]) => status), stop };
  child.stdout.setEncoding("utf8").on("data", (text) => (running.printed += text));
  async function stop() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGTERM");
    await running.ended;
  }
  return running;
}

async function run(script, cwd, place, succeeds = true) {
  const running = start(script, cwd);
  expect((await running.ended) === 0, `${place}\n${script}\n${running.printed.slice(-3000)}`).toBe(succeeds);
  return running.printed;
}

beforeAll(async () => {
  writeFileSync(path.join(scratch, "package.json"), `{ "type": "module" }`);
  await run(`npm pack --ignore-scripts --silent --pack-destination "${scratch}"`, ROOT, "packing");
  await run("npm install --prefer-offline --no-audit --no-fund ./tollway-*.tgz pg", scratch, "installing");
  for (const [name, program] of Object.entries(TOOLS)) {
    symlinkSync(path.join(ROOT, "node_modules", name), path.join(packages, name));
    symlinkSync(path.join(packages, name, program), path.join(packages, ".bin", name === "typescript" ? "tsc" : name));
  }
  await loadSdk();
  symlinkSync(path.join(ROOT, "tests/web-sdk/node_modules/@concordium"), path.join(packages, "@concordium"));
  requireIn(path.join(ROOT, "tests/waves-sdk"));
  symlinkSync(
    path.join(ROOT, "tests/waves-sdk/node_modules/@wavesenterprise"),
    path.join(packages, "@wavesenterprise"),
  );
});
afterAll(() => rmSync(scratch, { recursive: true }));

async function play(block, folder) {
  const { language, mode, code, place, file, output } = block;
  if (file !== undefined) {
    mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    writeFileSync(path.join(folder, file), code);
  } else if (mode === "server") {
    const server = start(code, folder);
    onTestFinished(server.stop);
    expect(output, `${place} must show what the server prints once it is ready`).toBeDefined();
    await vi.waitFor(() => expect(server.printed, place).toMatch(patternOf(output)), { timeout: 240_000 });
  } else if (isCommand(block)) {
    const printed = await run(code, folder, place, mode !== "fails");
    if (output !== undefined) expect(printed, place).toMatch(patternOf(output));
  } else if (isProgram(block)) {
    writeFileSync(path.join(folder, language === "js" ? "example.mjs" : "example.ts"), code);
    const typed = `tsc --strict --skipLibCheck --noEmit --module nodenext --typeRoots "${ROOT}/node_modules/@types" --types node`;
    const script = language === "js" ? "node example.mjs" : `${typed} example.ts; tsx example.ts`;
    expect(await run(script, folder, place), place).toMatch(output === undefined ? /^$/ : patternOf(output));
  }
}

// The README writes the examples itself, and the other pages follow on from it.
test.each(PAGES.filter((page) => blocksOf(page).some((block) => isProgram(block) || isCommand(block))))(
  "%s",
  async (page) => {
    const folder = mkdtempSync(path.join(scratch, "project-"));
    // The README and the examples must also work in a project as `npm init` makes it.
    const type = page.endsWith("README.md") ? "commonjs" : "module";
    writeFileSync(path.join(folder, "package.json"), JSON.stringify({ type }));
    symlinkSync(packages, path.join(folder, "node_modules"));
    if (textOf(page).includes("DATABASE_URL")) {
      const postgres = await startPostgres();
      onTestFinished(postgres.remove);
      env.DATABASE_URL = await postgres.newDatabase();
    }
    if (page !== "README.md") await run("tollway examples", folder, page);
    for (const block of blocksOf(page)) await play(block, folder);
  },
);

test("the package has each page, and all that they link to", () => {
  const installed = path.join(packages, "tollway");
  const links = (page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, file]) => path.join(page, "..", file));
  const wanted = PAGES.flatMap((page) => [page, ...links(page)]);
  expect(wanted.filter((file) => !existsSync(path.join(installed, file)))).toEqual([]);
  expect(readdirSync(installed)).not.toContain("tests");
});
