import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { withClient } from "../../bench/node/load.ts";
import { TOLLWAY } from "../../src/cli/testing/tollway.ts";
import { ask } from "../../src/host/concordium/node/import.ts";
import { privateKeyOf } from "../../src/host/concordium/node/index.ts";
import { payloads, signTransaction } from "../../src/host/concordium/node/testing/signing.ts";

test("the node logs on after its output is closed, takes its token from the environment, and stops when told", async () => {
  const child = spawn(process.execPath, [...TOLLWAY, "node", "--port", "0", "--remote-control"], {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, TOLLWAY_CONTROL_TOKEN: "sesame" },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ready = String((await once(child.stdout, "data"))[0]);
  child.stdout.destroy();
  const [, address, signKey] = /dev-0 +(\w+) +(\w+)/.exec(ready);
  const url = `http://${/ready on ([\d.]+:\d+)/.exec(ready)[1]}`;
  await withClient(url, async (client) => {
    for (const nonce of [1, 2, 3]) {
      const raw = signTransaction({ address, key: privateKeyOf(signKey) }, payloads.transfer(address, 1n), { nonce });
      const [sent] = await ask(client, "SendBlockItem", { raw });
      expect((await ask(client, "GetBlockItemStatus", sent))[0].finalized).toBeTruthy();
    }
  });
  const headers = { "content-type": "application/json", authorization: "Bearer sesame" };
  expect(await (await fetch(`${url}/control/snapshot`, { method: "POST", headers })).json()).toEqual({ id: 1 });
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});
