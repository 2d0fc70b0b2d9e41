import { expect, onTestFinished, test } from "vitest";
import { ask } from "../../src/host/concordium/node/import.ts";
import { TOLLWAY } from "../../src/cli/testing/tollway.ts";
import { freshFolders } from "../../src/state/disk/testing/folders.ts";
import { countExecuted, runClient, Sender, setUpToken, withClient } from "../../bench/node/load.ts";
import { spawnNode } from "../../bench/node/process.ts";

const newFolder = freshFolders();

test("a node that is killed under load has every transaction that it reported as final", async () => {
  const flags = ["--accounts", "17", "--db", newFolder()];
  const node = await spawnNode(TOLLWAY, flags);
  onTestFinished(() => node.stop("SIGKILL"));
  const [owner, ...holders] = node.signers;
  const senders = Sender.ring(holders, 400);
  await setUpToken(node.url, owner, holders);
  const hashes = [];
  const onFinal = (_milliseconds, reply) => hashes.push(reply.subarray(-32)) === 1500 && node.stop("SIGKILL");
  const ends = await Promise.allSettled(
    senders.map((each) => runClient(node.url, each, { depth: 4, isOver: () => false, onFinal })),
  );
  expect(hashes.length).toBeGreaterThanOrEqual(1500);
  expect(ends.map(({ status }) => status)).toContain("rejected");
  await node.stop("SIGKILL");

  const again = await spawnNode(TOLLWAY, flags);
  onTestFinished(() => again.stop("SIGTERM"));
  await withClient(again.url, async (client) => {
    for (const value of hashes) expect((await ask(client, "GetBlockItemStatus", { value }))[0].finalized).toBeTruthy();
  });
  const executed = await countExecuted(again.url, senders);
  senders.forEach(({ final, sent }, index) =>
    expect(executed[index]).toSatisfy((count) => count >= final && count <= sent),
  );
});
