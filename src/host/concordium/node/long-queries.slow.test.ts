import { describe, expect, test } from "vitest";
import { account, whole } from "./messages.ts";
import { tagged } from "./payloads.ts";
import { openDryRun, start } from "./testing/client.ts";
import { at, HOMES, number, spin, spinScenario } from "./testing/spin.ts";

const LAST = { lastFinal: {} };

describe.each(HOMES)("a long query %s", (_home, db) => {
  test("gives what it gives on the node's own thread, at the block that it names", async () => {
    const { node, one, sign, settle } = await start({ db: db(), scenario: spinScenario() });
    const { energy } = node.chain.view("spin", "count");
    await settle(
      sign(
        { nonce: 1, energy: 100_000 },
        tagged("update").wide(2n).wide(0n).wide(0n).counted(Buffer.from("spin.count")).counted(Buffer.of()).finish(),
      ),
    );
    const replies = await Promise.all(
      [1, 2].map((height) => one("InvokeInstance", { block: at(height), ...spin("count") })),
    );
    expect(replies.map(({ success }) => [success.returned[0], number(success.energy)])).toEqual([
      [5, energy],
      [7, energy],
    ]);
    expect(energy).toBeGreaterThan(3000);
  });

  test("leaves the node answering and making blocks until it runs out", async () => {
    const { url, one, client, sign, settle } = await start({ db: db(), scenario: spinScenario() });
    const { step } = await openDryRun(url);
    await step({ load: LAST });
    const order = [];
    const endless = [
      one("InvokeInstance", { block: LAST, ...spin("forever") }),
      step({ query: { invoke: spin("forever") } }),
    ];
    for (const each of endless) void each.then(() => order.push("ended"));
    await client.call("/concordium.health.Health/Check", new Uint8Array());
    await settle(sign({ nonce: 1 }));
    order.push("served");
    const [{ failure }, { status }] = await Promise.all(endless);
    expect([order[0], number(failure.energy), !!failure.reason.OutOfEnergy, status]).toEqual([
      "served",
      1e6,
      true,
      "8",
    ]);
  });

  test("in a dry run keeps its changes there, and does not see later blocks", async () => {
    const { node, url } = await start({ db: db(), scenario: spinScenario() });
    const { step } = await openDryRun(url);
    await step({ load: LAST });
    node.fund("alice", 1000);
    const sender = account(node.accounts[0].address);
    const before = node.chain.balanceOf("alice") - 1000n;
    const { success, quota } = await step({
      operation: { transaction: { sender, energy: whole(2e6), payload: { update: spin("count", 4) } } },
    });
    const energy = number(success.executed.energy);
    expect([success.executed.returned[0], number(quota)]).toEqual([9, 1e6 - 2000 - 400 - energy]);
    const { amount } = (await step({ query: { account: { address: sender } } })).success.account;
    expect([number(amount), node.chain.balanceOf("spin")]).toEqual([Number(before) - energy - 4, 5n]);
  });
});
