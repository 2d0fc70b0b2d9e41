// Processes that LMDB cannot list among its readers: those of another user, and those with an id that is taken.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { freshFolders } from "./testing/folders.ts";

const fresh = freshFolders();
const NOBODY = 65534;
/** It makes the program process 1, as a container does. */
const CONTAINER = ["unshare", "--map-root-user", "--pid", "--fork", "--kill-child"];

const commandOf = (db, program, prefix) => [
  ...prefix,
  ...[process.execPath, "--input-type=module", "-e"],
  `import { createChain, verifyStore } from "./dist/node.js"; const db = ${JSON.stringify(db)}; ${program}`,
];

async function startWriter(db, work, prefix = []) {
  const program = `const chain = createChain({ chain: "waves", db }); console.log(); setInterval(() => ${work}, 5);`;
  const [command, ...words] = commandOf(db, program, prefix);
  const writer = spawn(command, words, { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void writer.kill("SIGKILL"));
  await once(writer.stdout, "data");
}

function attempt(db, work, { before = "", prefix = [] }) {
  const program = `${before}; try { console.log(JSON.stringify(${work})) } catch (error) { console.log(error.message) }`;
  const [command, ...words] = commandOf(db, program, prefix);
  const { stdout, stderr, status } = spawnSync(command, words, { encoding: "utf8" });
  expect([status, stderr]).toEqual([0, ""]);
  return stdout.trim();
}

const OPEN = `createChain({ chain: "waves", db }).block`;
const VERIFY = "verifyStore(db).problems";

test.each([
  ["idle", "0", /^\[\]$/],
  ["busy", "chain.nextBlock()", /^\[\]$|is being written/],
])("a user without write access reads a store that is %s, or is refused", async (_name, work, wanted) => {
  const db = fresh();
  await startWriter(db, work);
  chmodSync(path.dirname(db), 0o755);
  for (const name of readdirSync(db)) chmodSync(path.join(db, name), 0o444);
  const before = `if (process.getuid() === 0) { (await import("node:module")).createRequire(process.cwd() + "/")("lmdb"); process.setgid(${NOBODY}); process.setuid(${NOBODY}) }`;
  for (let round = 0; round < 3; round++) expect(attempt(db, VERIFY, { before })).toMatch(wanted);
  expect(attempt(db, OPEN, { before })).toContain("cannot be written by this user");
});

test("a process with the writer's id is refused as a writer, and can read", async () => {
  const db = fresh();
  await startWriter(db, "0", CONTAINER);
  expect(attempt(db, OPEN, { prefix: CONTAINER })).toContain("another with its id 1");
  expect(attempt(db, VERIFY, { prefix: CONTAINER })).toBe("[]");
});
