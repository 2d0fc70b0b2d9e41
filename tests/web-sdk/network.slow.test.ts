import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { findCometbft } from "../../src/backend/network/index.ts";
import { exampleFile, metric, start, until } from "../../src/backend/network/testing/processes.ts";
import { loadSdk } from "./load.ts";

const sdk = await loadSdk();
const { ConcordiumGRPCNodeClient, credentials } = await loadSdk("@concordium/web-sdk/nodejs");
const { steps } = JSON.parse(exampleFile("token/scenario.json").toString());
const TOLLWAY = ["--import", "tsx", path.join(import.meta.dirname, "../../src/cli/main.ts")];

beforeAll(() => findCometbft(() => {}), 900_000);

test("the SDK deploys, initialises, updates and reads through four validators, which end with their parent", async () => {
  const dir = mkdtempSync(path.join(tmpdir(), "tollway-network-"));
  const network = start([...TOLLWAY, "network", "--validators", "4", "--interpreters", "2", "--dir", dir, "--json"]);
  onTestFinished(() => network.stop().then(() => rmSync(dir, { recursive: true })));
  const { nodes, accounts } = JSON.parse(await network.line);
  const clients = nodes.map(
    ({ port }) => new ConcordiumGRPCNodeClient("127.0.0.1", port, credentials.createInsecure()),
  );
  const sender = sdk.AccountAddress.fromBase58(accounts[0].address);
  const signer = sdk.buildAccountSigner(accounts[0].signKey);
  const metadata = { senderAddress: sender, energy: sdk.Energy.create(30_000) };
  const finalAt = async (index, hash) => {
    await until("the transaction to spread", () => clients[index].getBlockItemStatus(hash));
    return (await clients[index].waitForTransactionFinalization(hash)).summary;
  };

  const header = { sender, nonce: sdk.SequenceNumber.create(1), expiry: sdk.TransactionExpiry.futureMinutes(5) };
  const payload = { source: Uint8Array.from(exampleFile("token/token.wasm.v1")) };
  const deploy = { header, type: sdk.AccountTransactionType.DeployModule, payload };
  const deployed = await finalAt(
    1,
    await clients[0].sendAccountTransaction(deploy, await sdk.signTransaction(deploy, signer)),
  );
  expect(deployed.moduleDeployed.contents).toBe(steps[0].expect.module);

  const module = await sdk.ModuleClient.create(clients[1], sdk.ModuleReference.fromHexString(steps[0].expect.module));
  const [name, parameter] = [sdk.ContractName.fromString("token"), sdk.Parameter.fromHexString(steps[1].argsHex)];
  const made = await finalAt(
    2,
    await sdk.ModuleClient.createAndSendInitTransaction(module, name, metadata, parameter, signer),
  );
  expect(String(made.energyCost.value)).toBe(steps[1].expect.energy);

  const { address } = made.contractInitialized;
  const contract = await sdk.Contract.create(clients[2], address);
  const mint250 = Buffer.concat([Buffer.of(1, 0, 0), sdk.AccountAddress.toBuffer(sender), Buffer.of(0xfa, 1)]);
  const mint = sdk.EntrypointName.fromString("mint");
  await finalAt(
    3,
    await contract.createAndSendUpdateTransaction(mint, () => Uint8Array.from(mint250), metadata, 0, signer),
  );
  const token = await sdk.CIS2Contract.create(clients[3], address);
  expect(await token.balanceOf({ tokenId: "", address: sender })).toBe(250n);
  expect(await metric(path.join(dir, "replica-3"), "transactions_total")).toBe(3);
  expect((await fetch(`http://127.0.0.1:${nodes[0].port}/control/fund`, { method: "POST" })).status).toBe(404);

  const running = () => execFileSync("ps", ["-Aww", "-o", "args"], { encoding: "utf8" }).includes(dir);
  expect(running()).toBe(true);
  await network.stop("SIGKILL");
  await until("all processes to end", () => !running(), 20);
}, 180_000);
