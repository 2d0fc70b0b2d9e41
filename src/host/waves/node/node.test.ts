import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startNode } from "../../../entry/servers.ts";

const code = readFileSync(new URL("../../../../examples/waves-counter/counter.wasm", import.meta.url));
const storedContract = {
  bytecode: code.toString("base64"),
  bytecodeHash: createHash("sha256").update(code).digest("hex"),
};

test("the ten-shard counter is created, called and read back over HTTP", async () => {
  const node = await startNode({ chain: "waves", port: 0 });
  onTestFinished(() => node.close());
  const ask = async (route, body, headers = {}) => {
    const options = body && { method: "POST", body: JSON.stringify(body), headers: { "x-api-key": "any", ...headers } };
    const response = await fetch(`http://127.0.0.1:${node.port}${route}`, options);
    return [response.status, await response.json()];
  };
  const common = { version: 7, sender: node.accounts[0].address, password: "secret", params: [], payments: [], fee: 1 };
  const send = (fields, headers) => ask("/transactions/signAndBroadcast", { ...common, ...fields }, headers);
  const [, created] = await send({
    type: 103,
    contractName: "counter",
    storedContract,
    // With these, it has every field that `cargo we tx --send` posts.
    ...{ isConfidential: false, feeAssetId: null, groupParticipants: [], groupOwners: [] },
    validationPolicy: { type: "any" },
  });
  const { id } = created;
  expect(created).not.toHaveProperty("password");
  const call = { type: 104, contractId: id, contractVersion: 1, contractEngine: "wasm", callFunc: "increment_1" };
  const increment = (value, headers) => send({ ...call, params: [{ type: "string", key: "shard", value }] }, headers);
  await increment("3");
  const [[, good], [, bad]] = [await increment("3"), await increment("10")];
  expect((await increment("3", { origin: "http://localhost:3000" }))[0]).toBe(403);

  const shard = (index) => ({ key: `shard_${index}`, type: "integer", value: index === 3 ? 2 : 0 });
  expect(await ask(`/contracts/${id}`)).toEqual([200, Array.from({ length: 10 }, (_, index) => shard(index))]);
  expect(await ask(`/contracts/${id}/shard_3`)).toEqual([200, shard(3)]);
  expect(await ask(`/contracts/${id}?matches=shard_[2-5]&offset=1&limit=2`)).toEqual([200, [shard(3), shard(4)]]);
  expect(await ask(`/contracts/${id}`, { keys: ["shard_3", "none"] })).toEqual([200, [shard(3)]]);
  expect(await ask("/contracts", { contracts: [id] })).toEqual([200, { [id]: (await ask(`/contracts/${id}`))[1] }]);
  expect(await ask("/contracts", { contracts: [id, good.id] })).toMatchObject([404, { error: 600 }]);
  expect(await ask(`/contracts/status/${good.id}`)).toMatchObject([200, [{ txId: good.id, status: "Success" }]]);
  expect(await ask(`/contracts/status/${bad.id}`)).toMatchObject([200, [{ status: "Error", code: 110 }]]);
  expect(await ask(`/contracts/executed-tx-for/${good.id}`)).toMatchObject([200, { tx: good, results: [shard(3)] }]);
  expect(await ask(`/transactions/info/${good.id}`)).toEqual([200, { ...good, height: 3 }]);
  expect(await ask(`/contracts/${id}/none`)).toMatchObject([404, { error: 304 }]);
  expect(await ask(`/contracts/${good.id}`)).toMatchObject([404, { error: 600 }]);
  expect(await send({ ...call, contractId: good.id })).toMatchObject([404, { error: 600 }]);
  const stranger = {
    sender: "3NA9hBGoVPfJVybremiFgWN8REi9oiDydEF",
    password: null,
    params: [{ type: "string", key: "shard", value: "1" }],
  };
  const [, strangers] = await send({ ...call, ...stranger });
  expect(await ask(`/contracts/status/${strangers.id}`)).toMatchObject([
    200,
    [{ sender: stranger.sender, status: "Success" }],
  ]);
  expect(await send({ type: 4 })).toMatchObject([400, { error: 199 }]);
});
