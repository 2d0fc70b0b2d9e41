import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createChain, verifyStore } from "../../entry/backend.ts";
import { blockAt, fieldsOf, rowsOf, WORKLOADS } from "./workloads.ts";

const KILLS_PER_STORE = 5;
const LONGEST_LIFE_MILLISECONDS = 200;
const EARLY_EVERY = 10;

/**
 * Gives the height of the last block whose receipts the process had, or 0. Its life counts from its first receipt, or
 * if `isEarly` from just before it opens the store.
 */
async function runAndKill(name, db, victim, isEarly) {
  const child = spawn(process.execPath, [...victim, name, db], { stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  let timer;
  child.stdout.on("data", (data) => {
    output += data;
    if (!isEarly && output === "0\n") return;
    timer ??= setTimeout(() => child.kill("SIGKILL"), Math.random() * LONGEST_LIFE_MILLISECONDS);
  });
  const [, signal] = await once(child, "close");
  assert.equal(signal, "SIGKILL");
  return Number(output.trim().split("\n").at(-1));
}

/** The store must be as a chain in memory is after some whole block, no earlier than `reported`. */
async function check(name, db, reported, reference) {
  if (existsSync(path.join(db, "state.mdb"))) assert.deepEqual(verifyStore(db).problems, []);
  const chain = createChain({ chain: name, db, accounts: WORKLOADS[name].accounts });
  assert.ok(chain.block.height > reported, `block ${reported} was reported, and is not stored`);
  assert.deepEqual(chain.getBlock(chain.block.height).transactions, []);
  for (let { height } = reference.block; height < chain.block.height; height++) {
    const items = blockAt(name, height);
    const expected = reference.executeBlock(items).filter((_, index) => !items[index].view);
    assert.deepEqual(
      chain.getBlock(height).transactions.map(({ receipt }) => fieldsOf(receipt)),
      expected.map(fieldsOf),
    );
  }
  assert.deepEqual(rowsOf(chain), rowsOf(reference));
  await chain.close();
}

/** Kills `count` writers at random moments, over all chains. Gives how many had reported a block by then. */
export async function killWriters(count, killsPerStore = KILLS_PER_STORE) {
  const victim = ["--import", "tsx", path.join(import.meta.dirname, "kill-victim.ts")];
  const names = Object.keys(WORKLOADS);
  const root = mkdtempSync(path.join(tmpdir(), "tollway-kills-"));
  let busy = 0;
  for (let killed = 0, store = 0; killed < count; store++) {
    const [name, db] = [names[store % names.length], path.join(root, String(store))];
    const reference = createChain({ chain: name, accounts: WORKLOADS[name].accounts });
    for (const end = Math.min(count, killed + killsPerStore); killed < end; killed++) {
      const reported = await runAndKill(name, db, victim, killed % EARLY_EVERY === 0);
      await check(name, db, reported, reference);
      if (reported > 0) busy++;
    }
  }
  rmSync(root, { recursive: true });
  return busy;
}

if (process.argv[1] === import.meta.filename) {
  const count = Number(process.argv[2] ?? 200);
  const busy = await killWriters(count);
  console.log(`${count} kills, ${busy} after a first receipt: each store reopened at a whole block, and verified`);
}
