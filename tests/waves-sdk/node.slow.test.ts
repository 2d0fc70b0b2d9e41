import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startNode } from "../../src/entry/servers.ts";
import { requireIn } from "../web-sdk/load.ts";

const require = requireIn(import.meta.dirname);
const [{ We }, { Keypair }, { TRANSACTIONS, TRANSACTION_TYPES }] = ["sdk", "signer", "transactions-factory"].map(
  (name) => require(`@wavesenterprise/${name}`),
);
const code = readFileSync(new URL("../../examples/waves-counter/counter.wasm", import.meta.url));
const upload = {
  storedContract: { bytecode: code.toString("base64"), bytecodeHash: createHash("sha256").update(code).digest("hex") },
  ...{ validationPolicy: { type: "any" }, groupParticipants: [], groupOwners: [] },
};
const shard = (value) => ({ type: "string", key: "shard", value });

async function connect(keypair) {
  const node = await startNode({ chain: "waves", port: 0, accounts: 1 });
  onTestFinished(() => node.close());
  const sdk = new We(`http://127.0.0.1:${node.port}`);
  const { minimumFee } = await sdk.node.config();
  const common = { senderPublicKey: await keypair.publicKey(), fee: minimumFee[TRANSACTION_TYPES.CallContract] };
  const sign = (make, fields) => sdk.signer.getSignedTx(make({ ...common, ...fields }), keypair);
  const create = (fields) =>
    sign(TRANSACTIONS.CreateContract.V7, {
      contractName: "counter",
      params: [],
      payments: [],
      isConfidential: false,
      ...upload,
      ...fields,
    });
  const call = (contractId, fields) =>
    sign(TRANSACTIONS.CallContract.V7, {
      ...{ contractId, contractVersion: 1, contractEngine: "wasm", callFunc: "increment_1" },
      ...{ params: [shard("3")], payments: [], ...fields },
    });
  return { node, sdk, sign, create, call };
}

test("the SDK signs locally, creates, calls and updates a contract, and reads a success and a failure", async () => {
  const keypair = await Keypair.fromExistingSeedPhrase("signer-0");
  const { node, sdk, sign, create, call } = await connect(keypair);
  const [address, signKey, verifyKey] = await Promise.all([
    keypair.address(),
    keypair.privateKey(),
    keypair.publicKey(),
  ]);
  expect(node.accounts.slice(1)).toEqual([{ name: "signer-0", address, signKey, verifyKey }]);

  const created = await create();
  const { id } = created;
  expect(await sdk.broadcast(created)).toMatchObject({ id, sender: address, proofs: [...created.proofs] });
  expect(await sdk.contracts.info(id)).toMatchObject({ contractId: id, version: 1 });

  const [good, bad] = [await call(id, { payments: [{ amount: 5 }] }), await call(id, { params: [shard("10")] })];
  for (const each of [good, bad]) await sdk.broadcast(each);
  const written = [{ key: "shard_3", type: "integer", value: 1 }];
  expect(await sdk.contracts.status(good.id)).toMatchObject([{ txId: good.id, status: "Success" }]);
  expect(await sdk.contracts.executedTxFor(good.id)).toMatchObject({
    statusCode: 0,
    errorMessage: null,
    resultsMap: { [id]: written },
  });
  expect(await sdk.contracts.status(bad.id)).toMatchObject([{ status: "Error", code: 110 }]);
  expect(await sdk.contracts.executedTxFor(bad.id)).toMatchObject({
    ...{ tx: { id: bad.id }, results: [] },
    ...{ statusCode: 110, errorMessage: "contract failed with error code 110" },
  });
  expect(await sdk.transactions.info(bad.id)).toMatchObject({ id: bad.id, height: (await sdk.blocks.height()).height });
  expect(await sdk.contracts.getKeys(id, ["shard_3"])).toEqual(written);
  expect(await sdk.contracts.systemBalance(id)).toEqual({ assetId: "", balance: "5", decimals: 8 });
  expect(await sdk.get(`/addresses/balance/${address}`)).toMatchObject({ address, balance: 10 ** 15 - 5 });

  await sdk.broadcast(await sign(TRANSACTIONS.UpdateContract.V6, { contractId: id, ...upload }));
  expect(await sdk.contracts.info(id)).toMatchObject({ version: 2 });
});

test("any key may send, and the node's id is the SDK's whichever fields are set", async () => {
  const keypair = await Keypair.generate();
  const { sdk, create, call } = await connect(keypair);
  const address = await keypair.address();
  const validationPolicy = { type: "majority_with_one_of", addresses: [address] };
  const created = await create({ validationPolicy, groupOwners: [address], atomicBadge: { trustedSender: address } });
  const params = [
    { type: "integer", key: "число", value: -2 },
    { type: "boolean", key: "b", value: true },
    { type: "binary", key: "c", value: "base64:AQI=" },
  ];
  const payments = [{ assetId: created.id, amount: 1 }];
  for (const each of [created, await call(created.id, { params, payments, feeAssetId: created.id, atomicBadge: {} })]) {
    expect(await sdk.broadcastRaw({ ...each.getRawBody(), id: undefined })).toMatchObject({
      id: each.id,
      sender: address,
    });
  }
});

test("what is forged, changed or sent twice is refused, and what is not signed is not run", async () => {
  const { sdk, create, call } = await connect(await Keypair.generate());
  const { id } = await sdk.broadcast(await create());
  const body = (await call(id)).getRawBody();
  const senderPublicKey = await (await Keypair.generate()).publicKey();
  const refusal = (changes) => sdk.broadcastRaw({ ...body, id: undefined, ...changes }).catch(({ error }) => error);
  for (const changes of [
    { params: [shard("4")] },
    { senderPublicKey },
    { proofs: [] },
    { proofs: ["0"] },
    { proofs: 7 },
  ]) {
    expect(await refusal(changes)).toBe(112);
  }
  for (const changes of [{ id }, { version: 6 }, { timestamp: null }, { senderPublicKey: "dev-0" }]) {
    expect(await refusal(changes)).toBe(1);
  }
  await sdk.broadcastRaw({ ...body, transaction: { ...body, sender: "dev-0", params: [shard("4")] } });
  expect(await refusal({})).toBe(112);
  expect((await sdk.contracts.getKeys(id, ["shard_3", "shard_4"])).map(({ value }) => value)).toEqual([1, 0]);
});
