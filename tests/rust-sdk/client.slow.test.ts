// Builds the program in this folder on Concordium's unmodified Rust SDK, and runs it against the command.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../../src/cli/testing/tollway.ts";
import { CACHE, nodeWithWallet, run, TOKEN_FILE } from "../node/testing/clients.ts";

const TARGET = path.join(CACHE, "rust-sdk");
const CRATE = path.join(TARGET, "crate");
const write = scratchFolder();
const here = (name) => path.join(import.meta.dirname, name);

/** The lock file here has a placeholder for each package's source, which is filled in with the one that Cargo uses. */
beforeAll(async () => {
  mkdirSync(CRATE, { recursive: true });
  for (const name of ["Cargo.toml", "src"]) cpSync(here(name), path.join(CRATE, name), { recursive: true });
  const lock = path.join(CRATE, "Cargo.lock");
  if (!existsSync(lock)) await run("cargo", ["generate-lockfile"], { cwd: CRATE });
  const [source] = /registry\+[^"]+/.exec(readFileSync(lock, "utf8"));
  writeFileSync(lock, readFileSync(here("Cargo.lock.in"), "utf8").replaceAll("REGISTRY", source));
  await run("cargo", ["build", "--locked", "--quiet", "--target-dir", TARGET], { cwd: CRATE });
});

/** One protocol for each version of the chain's parameters. The token needs protocol 6. */
test.each([
  [3, 5],
  [5, 5],
  [7, 8],
  [10, 8],
])("the Rust SDK sends, dry-runs, indexes and asks every query under protocol %i", async (protocol, sent) => {
  const accounts = { staker: { balance: 10 ** 9, staked: 500, locked: 70, keys: `02${"00".repeat(31)}` }, keyless: {} };
  const steps = [
    { transaction: { type: "transfer", to: "keyless", amount: 1, memoHex: "00" } },
    { transaction: { type: "scheduledTransfer", to: "keyless", schedule: [] } },
  ];
  const scenario = write("set-up.json", JSON.stringify({ chain: "concordium", protocol, accounts, steps }));
  const { url, wallet, receiver } = await nodeWithWallet([scenario]);
  const program = path.join(TARGET, "debug", "tollway-rust-sdk-client");
  const { stdout } = await run(program, [url, String(protocol), wallet, receiver, TOKEN_FILE], { timeout: 60_000 });
  expect(JSON.parse(stdout)).toEqual({ sent, indexed: sent + steps.length });
});
