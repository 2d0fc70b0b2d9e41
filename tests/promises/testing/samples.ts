// One sample of each stored format. `write` has a release store something in a folder, with all the input that is
// needed to go on. `carryOn` opens that folder, uses it, and tells what it saw: first in the release, then in the tests.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";
import { decode, encode } from "@msgpack/msgpack";
import { callGrpc, commandLine, load, tollway } from "./release.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const readJson = (...file) => JSON.parse(readFileSync(path.join(...file), "utf8"));
const writeJson = (folder, name, value) => writeFileSync(path.join(folder, name), JSON.stringify(value));
const range = (length) => Array.from({ length }, (_, index) => index);

/** As plain data, with bytes in hex. */
export function plain(value) {
  const text = JSON.stringify(value, function (key, each) {
    return this[key] instanceof Uint8Array ? hex(this[key]) : typeof each === "bigint" ? String(each) : each;
  });
  return JSON.parse(text);
}

export function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(path.join(folder, name)).isFile());
  return names.sort().map((name) => [name.replaceAll(path.sep, "/"), readFileSync(path.join(folder, name))]);
}

/** A sample is gzipped MessagePack: the files as the release left them, and what it saw when it carried on. */
export function pack(files, expected) {
  return gzipSync(encode({ files, expected }), { level: 9 });
}

export function unpack(sample, folder) {
  const { files, expected } = decode(gunzipSync(readFileSync(sample)));
  for (const [name, bytes] of files) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), bytes);
  }
  return expected;
}

/** An adapter over the rows in a file. */
function rowsIn(folder) {
  const file = path.join(folder, "rows.json");
  const rows = existsSync(file) ? readJson(file) : {};
  return {
    get: (table, key) =>
      Object.hasOwn(rows[table] ?? {}, key) ? new Uint8Array(Buffer.from(rows[table][key], "hex")) : undefined,
    keys: (table) => Object.keys(rows[table] ?? {}),
    write(changes) {
      for (const { table, key, value } of changes) {
        if (value) (rows[table] ??= {})[key] = hex(value);
        else delete rows[table]?.[key];
      }
      writeJson(folder, "rows.json", rows);
    },
  };
}

function summary({ outcome, code, module, address, returnHex, events, gas, energy, stateHash }) {
  return { outcome, code, module, address, returnHex, events, gas, energy, stateHash };
}

/** The same two blocks go to an adapter and to a disk store. */
function storedChain(chain) {
  const places = (folder) => [{ adapter: rowsIn(folder) }, { db: path.join(folder, "db") }];
  return {
    async write(root, folder) {
      const { createChain } = await load(root, "node.ts");
      const { WORKLOADS, blockAt } = await load(root, "backend/testing/workloads.ts");
      const { accounts, first } = WORKLOADS[chain];
      for (const place of places(folder)) {
        const made = createChain({ chain, accounts, time: 1_700_000_000_000, ...place });
        for (const height of [1, 2]) made.executeBlock(blockAt(chain, height));
        await made.close();
      }
      const instances = first.flatMap(({ init, as }) => (init ? as : []));
      writeJson(folder, "next.json", { accounts: Object.keys(accounts), instances, items: blockAt(chain, 3) });
    },
    async carryOn(root, folder) {
      const { createChain, verifyStore } = await load(root, "node.ts");
      const { accounts, instances, items } = readJson(folder, "next.json");
      const seen = [verifyStore(path.join(folder, "db")).problems];
      for (const place of places(folder)) {
        const opened = createChain({ chain, ...place });
        seen.push({
          block: { ...opened.block },
          stored: place.db && opened.getBlock(2).transactions.map(({ receipt }) => summary(receipt)),
          holders: [...accounts, ...instances].map((name) => [opened.addressOf(name), opened.balanceOf(name)]),
          states: instances.map((name) => [[...opened.listState(name)], opened.versionsOf(name)]),
          receipts: opened.executeBlock(items).map(summary),
        });
        await opened.close();
      }
      return seen;
    },
  };
}

const plainStorage = {
  async write(root, folder) {
    const runtime = (await load(root, "node.ts")).createRuntime({ adapter: rowsIn(folder) });
    runtime.storage("totals").set("grüße", Uint8Array.of(1, 2));
    runtime.storage("totals").set(Uint8Array.of(0, 255), new Uint8Array());
    runtime.storage("a/b").set("", Uint8Array.of(3));
  },
  async carryOn(root, folder) {
    const { createRuntime } = await load(root, "node.ts");
    const storage = (name) => createRuntime({ adapter: rowsIn(folder) }).storage(name);
    storage("a/b").set("new", Uint8Array.of(4));
    const [totals, other] = [storage("totals"), storage("a/b")];
    return [totals.get("grüße"), totals.get(Uint8Array.of(0, 255)), other.get(""), other.get("new")];
  },
};

/** Plays the folder's scenario.json through the command. A failed `expect` or a warning throws. */
async function receiptsOf(root, folder, ...flags) {
  const output = await tollway(root, "run", path.join(folder, "scenario.json"), "--json", ...flags);
  // A message is for people, and may be reworded.
  return output
    .trim()
    .split("\n")
    .map((line) => ({ ...JSON.parse(line), message: undefined }));
}

function copyScenario(root, folder, source, name = "scenario.json") {
  const { steps } = readJson(root, source, name);
  cpSync(path.join(root, source, name), path.join(folder, "scenario.json"));
  for (const file of steps.flatMap(({ deploy, abi }) => [deploy ?? [], abi ?? []].flat())) {
    cpSync(path.join(root, source, file), path.join(folder, file));
  }
}

function scenario(source, name) {
  return { write: (root, folder) => copyScenario(root, folder, source, name), carryOn: receiptsOf };
}

const gasSnapshot = {
  async write(root, folder) {
    copyScenario(root, folder, "examples/piggy-bank");
    await receiptsOf(root, folder, "--save-gas", path.join(folder, "gas.json"));
  },
  async carryOn(root, folder) {
    const gas = readJson(folder, "gas.json");
    Object.values(gas.entrypoints)[0].mostGas--;
    writeJson(folder, "lowered.json", gas);
    const check = (name) => receiptsOf(root, folder, "--check-gas", path.join(folder, name));
    const [receipts] = await Promise.all([check("gas.json"), assert.rejects(check("lowered.json"), /dearer/i)]);
    return receipts;
  },
};

const translation = {
  async write(root, folder) {
    copyScenario(root, folder, "examples/waves-assemblyscript");
    await tollway(root, "compile", path.join(folder, "guestbook.wasm"), "--chain", "waves");
  },
  async carryOn(root, folder) {
    const { createChain, useTranslation } = await load(root, "node.ts");
    const file = path.join(folder, "guestbook.translation.mjs");
    const { default: stored } = await import(
      /* @vite-ignore */ `data:text/javascript,${encodeURIComponent(readFileSync(file, "utf8"))}`
    );
    let linked = 0;
    const counted = Object.entries(stored.functions).map(([name, factory]) => [
      name,
      (link) => (linked++, factory(link)),
    ]);
    const { accounts, steps } = readJson(folder, "scenario.json");
    const chain = createChain({ chain: "waves", accounts });
    chain.deploy(readFileSync(path.join(folder, steps[0].deploy)), { as: steps[0].as });
    const isTaken = useTranslation({ ...stored, functions: Object.fromEntries(counted) }, chain);
    const receipts = chain.executeBlock(steps.slice(1).map(({ expect, ...item }) => item)).map(summary);
    assert(isTaken && linked > 0, "the stored translation was passed over");
    return [receipts, await receiptsOf(root, folder, "--translation", file)];
  },
};

/** Runs `tollway node` until `work` is done. */
async function withNode(root, flags, work) {
  const words = commandLine(root, ["node", "--port", "0", "--json", ...flags]);
  const child = spawn(process.execPath, words, { stdio: ["ignore", "pipe", "inherit"] });
  try {
    const { nodes, accounts } = JSON.parse((await once(child.stdout, "data"))[0]);
    await work(nodes[0].port, accounts);
  } finally {
    child.kill("SIGTERM");
    await once(child, "exit");
  }
}

/** Transactions and requests are only input to a sample, so this checkout's helpers may make them. */
async function client({ address, signKey }) {
  const { payloads, signTransaction } = await import("../../../src/host/concordium/node/testing/signing.ts");
  const { tokenParameters } = await import("../../../src/host/concordium/node/testing/token.ts");
  const { privateKeyOf } = await import("../../../src/host/concordium/node/keys.ts");
  const sign = (payload, nonce) => signTransaction({ address, key: privateKeyOf(signKey) }, payload, { nonce });
  return { payloads, tokenParameters, sign, ...(await import("../../../src/host/concordium/node/messages.ts")) };
}

const ask = (port, [method, request]) => callGrpc(port, `/concordium.v2.Queries/${method}`, request);

const concordiumNode = {
  write(root, folder) {
    const flags = ["--accounts", "2", "--db", path.join(folder, "db"), "--wallets", path.join(folder, "wallets")];
    return withNode(root, [path.join(root, "examples/token/scenario.json"), ...flags], async (port, accounts) => {
      const [alice, bob] = accounts;
      const { payloads, tokenParameters, sign, encode, account, contract } = await client(alice);
      const request = (method, type, message) => [method, hex(encode(type, message))];
      const transfer = payloads.update("<0,0>", "token.transfer", tokenParameters.transfer(alice.address, bob.address));
      const send = (nonce) => request("SendBlockItem", "BlockItem", { raw: sign(transfer, nonce) });
      // The reply's one message, after its frame's five bytes, is the request for the transaction's status.
      const status = ["GetBlockItemStatus", (await ask(port, send(1))).reply.slice(10, 78)];
      await ask(port, status);
      const [last, first] = [{ lastFinal: {} }, { height: { value: 1 } }];
      const state = [
        request("GetInstanceState", "InstanceRequest", { block: last, address: contract("<0,0>") }),
        request("GetAccountInfo", "AccountRequest", { block: last, account: { address: account(alice.address) } }),
      ];
      const past = ["GetBlockInfo", "GetBlockTransactionEvents"].map((name) => request(name, "BlockChoice", first));
      writeJson(folder, "next.json", { before: [status, ...past, ...state], send: send(2), after: state });
    });
  },
  async carryOn(root, folder) {
    const node = await (await load(root, "node.ts")).startNode({ port: 0, db: path.join(folder, "db") });
    try {
      const wallets = filesIn(path.join(folder, "wallets")).map(([, bytes]) => JSON.parse(bytes).value);
      const keys = wallets.map(({ address, accountKeys }) => `${address} ${accountKeys.keys[0].keys[0].signKey}`);
      assert.deepEqual(node.accounts.map(({ address, signKey }) => `${address} ${signKey}`).sort(), keys.sort());
      for (const { address, credentials } of wallets) {
        const { encode, hash, account } = await client(node.accounts[0]);
        const find = (choice) =>
          ask(node.port, ["GetAccountInfo", hex(encode("AccountRequest", { block: { best: {} }, account: choice }))]);
        assert.deepEqual(await find({ credential: hash(credentials[0]) }), await find({ address: account(address) }));
      }
      const { before, send, after } = readJson(folder, "next.json");
      const seen = [];
      for (const request of [...before, send]) seen.push(await ask(node.port, request));
      // This waits for the new block, whose hash depends on the clock.
      await ask(node.port, ["GetBlockItemStatus", seen.at(-1).reply.slice(10, 78)]);
      for (const request of after) seen.push(await ask(node.port, request));
      assert.deepEqual(new Set(seen.map(({ status }) => status)), new Set(["0"]));
      return seen;
    } finally {
      await node.close();
    }
  },
  /** Release 0.1.0 gave a slot under protocols that have none, and bytes that were no curve points. */
  async withoutCorrected(seen) {
    const { decode, encode } = await import("../../../src/host/concordium/node/messages.ts");
    const types = { 1: "BlockInfo", 4: "AccountInfo", 7: "AccountInfo" };
    return seen.map(({ status, reply }, index) => {
      if (!types[index]) return { status, reply };
      const bytes = Buffer.from(reply, "hex");
      const { slot, encrypted, encryptionKey, ...rest } = decode(
        types[index],
        bytes.subarray(5, 5 + bytes.readUInt32BE(1)),
      );
      delete rest.credentials?.[0].initial.id;
      return { status, reply: hex(encode(types[index], rest)) };
    });
  },
};

async function askWaves(port, route, body) {
  const request = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(`http://127.0.0.1:${port}${route}`, request);
  assert.equal(response.status, 200, route);
  return response.json();
}

const wavesNode = {
  write(root, folder) {
    const file = path.join(root, "examples/waves-counter/scenario.json");
    return withNode(root, [file, "--accounts", "1", "--db", path.join(folder, "db")], async (port) => {
      const [{ contractId }] = await askWaves(port, "/contracts");
      const call = { ...readJson(file).steps.find((step) => step.transaction).transaction, contractId };
      const { id } = await askWaves(port, "/transactions/signAndBroadcast", call);
      const past = ["transactions/info", "contracts/status", "contracts/executed-tx-for"].map(
        (each) => `/${each}/${id}`,
      );
      writeJson(folder, "next.json", {
        call: { ...call, fee: call.fee + 1 },
        routes: [...past, `/contracts/${contractId}`],
      });
    });
  },
  async carryOn(root, folder) {
    const node = await (await load(root, "node.ts")).startNode({ port: 0, db: path.join(folder, "db") });
    try {
      const { call, routes } = readJson(folder, "next.json");
      await askWaves(node.port, "/transactions/signAndBroadcast", call);
      return await Promise.all(routes.map((route) => askWaves(node.port, route)));
    } finally {
      await node.close();
    }
  },
};

const importedInstance = {
  write(root, folder) {
    const file = path.join(root, "examples/token/scenario.json");
    const { steps, ...settings } = readJson(file);
    const calls = steps.slice(-6).map(({ expect, ...step }) => step);
    writeJson(folder, "scenario.json", { ...settings, steps: [{ import: "token.json", as: "token" }, ...calls] });
    const out = path.join(folder, "token.json");
    return withNode(root, [file], (port) => tollway(root, "import", "0", "--from", `127.0.0.1:${port}`, "--out", out));
  },
  carryOn: receiptsOf,
};

/** Release 0.1.0 has no such export, and needs none. */
async function networkOf(root) {
  const file = "host/concordium/node/index.ts";
  return existsSync(path.join(root, "src", file)) ? (await load(root, file)).concordiumNetwork : undefined;
}

/** Blocks come as CometBFT would hand them over, so the folder lacks only that program's own database. */
async function openReplica(root, home, snapshotInterval = 0) {
  const { Application } = await load(root, "backend/network/application.ts");
  const application = new Application(home, {
    kind: await networkOf(root),
    snapshotInterval,
    broadcast() {},
    warn: assert.fail,
  });
  const { handlers } = application;
  return {
    ...handlers,
    begin: (genesis) =>
      handlers.initChain({ state: Buffer.from(JSON.stringify(genesis.app_state)), time: { seconds: 1000, nanos: 0 } }),
    async run(height, txs) {
      const time = { seconds: 1000 + height, nanos: 0 };
      const finalized = await handlers.finalizeBlock({ height, time, txs: txs.map((tx) => Buffer.from(tx, "hex")) });
      await handlers.commit({});
      assert(finalized.results.every(({ code }) => !code));
      return finalized;
    },
    close: () => application.running.chain.close(),
  };
}

const replica = {
  async write(root, folder) {
    const { layOut } = await load(root, "backend/network/layout.ts");
    const { homes, accounts } = await layOut(path.join(folder, "network"), {
      kind: await networkOf(root),
      validators: 1,
      accounts: 2,
    });
    const { payloads, sign } = await client(accounts[0]);
    const wasm = readFileSync(path.join(root, "examples/token/receiver.wasm"));
    const code = Buffer.concat([Buffer.of(0, 0, 0, 1, 0, 0, 0, wasm.length), wasm]);
    const module = hex(await crypto.subtle.digest("SHA-256", code));
    const work = [payloads.init(module, "receiver"), payloads.transfer(accounts[1].address, 5n)];
    const txs = [payloads.deploy(code), ...work, ...work].map((payload, index) => hex(sign(payload, index + 1)));
    const blocks = [txs.slice(0, 1), txs.slice(1, 3), txs.slice(3)];
    const running = await openReplica(root, homes[0], 2);
    await running.begin(readJson(homes[0], "config/genesis.json"));
    for (const height of [1, 2]) await running.run(height, blocks[height - 1]);
    while (running.listSnapshots({}).snapshots.length === 0) await setTimeout(20);
    await running.close();
    writeJson(folder, "next.json", blocks);
  },
  async carryOn(root, folder) {
    const { layOut } = await load(root, "backend/network/layout.ts");
    const { homes, accounts } = await layOut(path.join(folder, "network"), {
      kind: await networkOf(root),
      accounts: 0,
    });
    const blocks = readJson(folder, "next.json");
    const replicas = [homes[0], path.join(folder, "joiner"), path.join(folder, "replayer")];
    const [restarted, joiner, replayer] = await Promise.all(replicas.map((home) => openReplica(root, home)));
    const { hash } = await restarted.info({});
    const [snapshot] = (await restarted.listSnapshots({})).snapshots;
    await joiner.offerSnapshot({ snapshot, hash });
    for (const index of range(snapshot.chunks)) {
      await joiner.applySnapshotChunk({ index, ...(await restarted.loadSnapshotChunk({ ...snapshot, index })) });
    }
    const seen = [accounts, await replayer.begin(readJson(homes[0], "config/genesis.json"))];
    for (const height of [1, 2]) seen.push(await replayer.run(height, blocks[height - 1]));
    for (const each of [restarted, joiner, replayer]) {
      seen.push(await each.info({}), await each.run(3, blocks[2]));
      await each.close();
    }
    return seen;
  },
};

export const SAMPLES = {
  ...Object.fromEntries(
    ["concordium", "govm", "ontology", "waves"].map((chain) => [`chain-${chain}`, storedChain(chain)]),
  ),
  "plain-storage": plainStorage,
  "node-concordium": concordiumNode,
  "node-waves": wavesNode,
  replica,
  translation,
  "gas-snapshot": gasSnapshot,
  "imported-instance": importedInstance,
  "scenario-govm": scenario("spec-tests/vectors/govm", "counter.json"),
  "scenario-ontology": scenario("examples/ontology-counter"),
};
