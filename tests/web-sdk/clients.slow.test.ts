// What client code that was written for Concordium's own node counts on.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { scratchFolder, TOLLWAY } from "../../src/cli/testing/tollway.ts";
import { startNode } from "../../src/node.ts";
import { loadSdk } from "./load.ts";

const sdk = await loadSdk();
const { ConcordiumGRPCNodeClient, credentials } = await loadSdk("@concordium/web-sdk/nodejs");
const { AccountAddress, AccountTransactionType, CcdAmount, ContractAddress, Energy, Parameter } = sdk;
const write = scratchFolder();

const overGrpc = ({ port }) => new ConcordiumGRPCNodeClient("127.0.0.1", port, credentials.createInsecure());
const inProcess = ({ transport }) => new sdk.ConcordiumGRPCClient(transport);
const CLIENTS = [
  ["over gRPC", overGrpc],
  ["over gRPC-web", ({ port }) => new sdk.ConcordiumGRPCWebClient("http://127.0.0.1", port)],
  ["in process", inProcess],
];

async function start(connect, options = {}) {
  const node = await startNode({ port: 0, ...options });
  onTestFinished(() => node.close());
  const client = connect(node);
  const [{ address, signKey }] = node.accounts;
  return { node, client, ...sending(client, address, sdk.buildAccountSigner(signKey)) };
}

/** It counts its nonces itself. */
function sending(client, address, signer) {
  const sender = AccountAddress.fromBase58(address);
  let count = 0;
  const sign = async (type, payload) => {
    const header = {
      sender,
      nonce: sdk.SequenceNumber.create(++count),
      expiry: sdk.TransactionExpiry.futureMinutes(5),
    };
    const transaction = { header, type: AccountTransactionType[type], payload };
    return [transaction, await sdk.signTransaction(transaction, signer)];
  };
  const send = async (type, payload) => client.sendAccountTransaction(...(await sign(type, payload)));
  const settle = async (type, payload) => client.waitForTransactionFinalization(await send(type, payload));
  return { sender, sign, settle, pay: () => send("Transfer", { toAddress: sender, amount: CcdAmount.zero() }) };
}

const update = (index, energy) => ({
  amount: CcdAmount.zero(),
  address: ContractAddress.create(index),
  receiveName: sdk.ReceiveName.fromString("token.mint"),
  message: Parameter.empty(),
  maxContractExecutionEnergy: Energy.create(energy),
});

describe.each(CLIENTS)("%s", (_name, connect) => {
  test("errors are the SDK's own, in the words of the chain's node", async () => {
    const { client, sender } = await start(connect);
    const zeros = "00".repeat(32);
    const cases = [
      [() => client.getBlockItemStatus(sdk.TransactionHash.fromHexString(zeros)), "transaction"],
      [() => client.getAccountInfo(99n), "account or block"],
      [() => client.getInstanceInfo(ContractAddress.create(0)), "block or instance"],
      [() => client.getInstanceState(ContractAddress.create(0))[Symbol.asyncIterator]().next(), "block or instance"],
      [() => client.getModuleSource(sdk.ModuleReference.fromHexString(zeros)), "module or block"],
      [() => client.getAccountInfo(sender, sdk.BlockHash.fromHexString(zeros)), "block"],
    ];
    for (const [ask, what] of cases) {
      const error = await ask().catch((thrown) => thrown);
      expect([sdk.isRpcError(error), error.code, error.message]).toEqual([
        true,
        "NOT_FOUND",
        expect.stringMatching(`^${what} not found\\.`),
      ]);
    }
  });

  test("the health check passes, and streams end and calls fail once the node has stopped", async () => {
    const { node, client, pay } = await start(connect);
    const blocks = client.getFinalizedBlocks()[Symbol.asyncIterator]();
    expect(await client.healthCheck()).toEqual({ isHealthy: true });
    await pay();
    const rest = (async () => {
      while (!(await blocks.next()).done);
    })().catch(() => "failed");
    await node.close();
    expect(await rest).toBeOneOf(["failed", ...(connect === inProcess ? [] : [undefined])]);
    expect((await client.healthCheck()).isHealthy).toBe(false);
  });

  test("the block in which an instance was made is found", async () => {
    const { client, settle, pay } = await start(connect);
    const example = (name) => readFileSync(path.join(import.meta.dirname, "../../examples/token", name));
    const { steps } = JSON.parse(example("scenario.json"));
    await settle("DeployModule", { source: example("token.wasm.v1") });
    const { blockHash } = await settle("InitContract", {
      amount: CcdAmount.zero(),
      moduleRef: sdk.ModuleReference.fromHexString(steps[0].expect.module),
      initName: sdk.ContractName.fromString("token"),
      param: Parameter.fromHexString(steps[1].argsHex),
      maxContractExecutionEnergy: Energy.create(30_000),
    });
    await client.waitForTransactionFinalization(await pay());
    expect(await client.findInstanceCreation(ContractAddress.create(0))).toMatchObject({ hash: blockHash, height: 2n });
  });

  test("a client that polls with no pause sees the block come", async () => {
    const { client, sender, pay } = await start(connect, { interval: 30 });
    await pay();
    let polls = 0;
    while (!(await client.getNextAccountNonce(sender)).allFinal) expect(++polls).toBeLessThan(20_000);
  });
});

test("a stream in process hears of a block that is made straight after it is opened", async () => {
  const { node, client } = await start(inProcess);
  const blocks = client.getFinalizedBlocks()[Symbol.asyncIterator]();
  node.fund("dev-0", 1);
  expect((await blocks.next()).value.height).toBe(1n);
});

test.each([
  [0, "(call $accept)", undefined],
  [1, "(i32.const 0)", ""],
])("a V%i instance that returns nothing is read as on the chain", async (version, receive, returned) => {
  const accept = version === 0 ? '(import "concordium" "accept" (func $accept (result i32)))' : "";
  write(
    "quiet.wat",
    `(module ${accept} (memory 1)
    (func (export "init_a") (param i64) (result i32) nop (return (i32.const 0)))
    (func (export "a.b") (param i64) (result i32) nop (return ${receive})))`,
  );
  const steps = [{ deploy: "quiet.wat", version, as: "code" }, { init: "code" }];
  const scenario = write(
    "quiet.json",
    JSON.stringify({ chain: "concordium", accounts: { alice: { balance: 1e9 } }, steps }),
  );
  const { client } = await start(inProcess, { scenario });
  const contract = ContractAddress.create(0);
  const { reason, returnValue } = await client.invokeContract({ contract, method: sdk.ReceiveName.fromString("a.b") });
  expect([reason, returnValue && sdk.ReturnValue.toHexString(returnValue)]).toEqual([undefined, returned]);
  expect(await client.getInstanceInfo(contract)).toMatchObject({ version, methods: [{ value: "a.b" }] });
  const { value } = await client.getInstanceState(contract)[Symbol.asyncIterator]().next();
  expect(value).toEqual(version === 0 ? { key: "", value: "" } : undefined);
});

test("with no interval, a status waits for the transaction's block, since no other may follow it", async () => {
  const { client, sign } = await start(inProcess);
  const signed = [];
  // Each has a block to itself.
  for (let count = 0; count < 30; count++) signed.push(await sign("Update", update(0, 2_000_000)));
  const hashes = await Promise.all(signed.map((each) => client.sendAccountTransaction(...each)));
  expect(await client.getBlockItemStatus(hashes.at(-1))).toMatchObject({
    status: "finalized",
    outcome: { summary: { failedTransactionType: "update", rejectReason: { tag: "InvalidContractAddress" } } },
  });
});

test.each([1, 1200])("one gRPC client waits for finalisation 2,400 times, %i at once", async (atOnce) => {
  const { client, pay } = await start(overGrpc);
  const hash = await pay();
  for (let done = 0; done < 2400; done += atOnce) {
    const outcomes = await Promise.all(
      Array.from({ length: atOnce }, () => client.waitForTransactionFinalization(hash)),
    );
    expect(outcomes.at(-1).summary.transactionType).toBe("transfer");
  }
});

test("a script with no socket stays alive while it waits for the interval's block", async () => {
  const script = `
    const { startNode } = await import(${JSON.stringify(new URL("../../src/node.ts", import.meta.url))});
    const node = await startNode({ interval: 50 });
    const method = { name: "GetBlocks", service: { typeName: "concordium.v2.Queries" } };
    const codecs = { I: { toBinary: () => new Uint8Array() }, O: { fromBinary: () => ({}) } };
    for await (const block of node.transport.serverStreaming({ ...method, ...codecs }, {}, {}).responses) break;
    await node.close();`;
  const child = spawn(process.execPath, ["--import", "tsx", write("wait.mjs", script)], { stdio: "inherit" });
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("each file of --wallets signs for its account, and names a credential by which the account is found", async () => {
  const folder = path.join(path.dirname(write("beside", "")), "new", "wallets");
  const child = spawn(process.execPath, [...TOLLWAY, "node", "--port", "0", "--json", "--wallets", folder]);
  onTestFinished(() => void child.kill());
  const { nodes, accounts } = JSON.parse((await once(child.stdout, "data"))[0]);
  const client = overGrpc(nodes[0]);
  expect(accounts).toHaveLength(10);
  for (const { address } of accounts) {
    const wallet = sdk.parseWallet(readFileSync(path.join(folder, `${address}.export`), "utf8"));
    const info = await client.getAccountInfo(sdk.CredentialRegistrationId.fromHexString(wallet.value.credentials[0]));
    expect(AccountAddress.toBase58(info.accountAddress)).toBe(address);
    const hash = await sending(client, wallet.value.address, sdk.buildAccountSigner(wallet)).pay();
    expect((await client.waitForTransactionFinalization(hash)).summary.transactionType).toBe("transfer");
  }
});
