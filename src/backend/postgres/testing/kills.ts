// Usage: npm run test:kills:postgres [-- SERVICE_KILLS DATABASE_KILLS]. It runs examples/service on the built package.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createChain, verifyStore } from "../../../entry/backend.ts";
import { startPostgres } from "./server.ts";

const SERVICE = path.join(import.meta.dirname, "../../../../examples/service/server.js");
const CLIENTS = 16;
const LONGEST_CALM_MILLISECONDS = 300;

export async function startService(url) {
  const env = { ...process.env, DATABASE_URL: url, PORT: "0" };
  const child = spawn(process.execPath, [SERVICE], { env, stdio: ["ignore", "pipe", "inherit"] });
  const exit = once(child, "exit");
  const [line] = await Promise.race([once(child.stdout, "data"), exit.then(() => assert.fail("it did not start"))]);
  return {
    async ask(method, route, body) {
      const response = await fetch(String(line).trim() + route, { method, body: body && JSON.stringify(body) });
      return { status: response.status, body: await response.json() };
    },
    kill: (signal) => child.kill(signal) && exit,
  };
}

/** Clients pay alice under new ids, and send each again until it is answered, while the service and the database die. */
export async function killUnderLoad(serviceKills, databaseKills) {
  const database = await startPostgres();
  const receipts = new Map();
  let [service, isOver, count, retries] = [undefined, false, 0, 0];

  async function client() {
    while (!isOver) {
      const id = `t${count++}`;
      const send = () =>
        service.ask("PUT", `/transfers/${id}`, { from: "bank", to: "alice", amount: 1 }).catch(() => {});
      let answer = await send();
      for (; !answer || answer.status === 503; retries++)
        answer = await sleep(50, undefined, { ref: false }).then(send);
      assert.deepEqual([answer.status, answer.body.paid], [200, true]);
      receipts.set(id, answer.body);
    }
  }

  async function killer(url) {
    for (let [services, databases] = [serviceKills, databaseKills]; services + databases > 0;) {
      for (const before = receipts.size; receipts.size < before + 2 * CLIENTS;)
        await sleep(10, undefined, { ref: false });
      await sleep(Math.random() * LONGEST_CALM_MILLISECONDS);
      if (Math.random() * (services + databases) < services) {
        services--;
        await service.kill("SIGKILL");
        service = await startService(url);
      } else {
        databases--;
        await database.kill();
        database.start();
      }
    }
    isOver = true;
  }

  try {
    const url = await database.newDatabase();
    service = await startService(url);
    await Promise.all([killer(url), ...Array.from({ length: CLIENTS }, client)]);
    await service.kill("SIGKILL");
    await check(url, receipts);
    return { receipts: receipts.size, retries };
  } finally {
    await service?.kill("SIGKILL");
    database.remove();
  }
}

/** Each transfer pays 1 and so has a state hash of its own. The store must hold exactly those that were answered. */
async function check(db, receipts) {
  assert.deepEqual(verifyStore(db).problems, []);
  const chain = createChain({ chain: "ontology", db });
  const stored = chain.getBlock(2).transactions.map(({ receipt }) => receipt.stateHash);
  assert.deepEqual(stored.sort(), Array.from(receipts.values(), ({ stateHash }) => stateHash).sort());
  assert.equal(Number(chain.view("token", "balanceOf", { args: ["alice"] }).return), receipts.size);
  await chain.close();
}

if (process.argv[1] === import.meta.filename) {
  const [services = 50, databases = 20] = process.argv.slice(2).map(Number);
  const { receipts, retries } = await killUnderLoad(services, databases);
  console.log(`${services} kills of the service and ${databases} of the database, with ${retries} requests sent again`);
  console.log(`each of the ${receipts} receipts is stored, and no transfer ran twice`);
}
