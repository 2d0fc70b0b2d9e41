import { expect, test } from "vitest";
import { killUnderLoad, startService } from "./testing/kills.ts";
import { startPostgres } from "./testing/server.ts";

test("the example service pays once for each id, across a restart", async ({ onTestFinished }) => {
  const database = await startPostgres();
  const url = await database.newDatabase();
  let service = await startService(url);
  onTestFinished(async () => {
    await service.kill("SIGKILL");
    database.remove();
  });
  const pay = (amount, to = "alice") => service.ask("PUT", "/transfers/order-17", { from: "bank", to, amount });
  expect((await pay(100, "nobody")).status).toBe(400);
  expect((await service.ask("GET", "/transfers/order-17")).status).toBe(404);
  const first = await pay(100);
  expect(first).toMatchObject({ status: 200, body: { outcome: "success", paid: true } });
  expect(await service.kill("SIGTERM")).toEqual([0, null]);
  service = await startService(url);
  expect([await pay(100), await service.ask("GET", "/transfers/order-17")]).toEqual([first, first]);
  expect((await pay(101)).status).toBe(400);
  expect(Number((await service.ask("GET", "/balances/alice")).body.balance)).toBe(100);
});

test("kills of the service and of the database lose no receipt and repeat no transfer", async () => {
  expect((await killUnderLoad(3, 2)).retries).toBeGreaterThan(0);
});
