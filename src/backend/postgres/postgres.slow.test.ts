import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, expect, onTestFinished, test } from "vitest";
import {
  checkAdapter,
  checkAsyncAdapter,
  copyStore,
  createChain,
  openChain,
  startNode,
  verifyStore,
} from "../../node.ts";
import { createPostgresAdapter } from "../../postgres.ts";
import { freshFolders } from "../../state/disk/testing/folders.ts";
import { blockAt, fieldsOf, rowsOf, WORKLOADS } from "../testing/workloads.ts";
import { BlockingPostgres } from "./index.ts";
import { PASSWORD, startPostgres } from "./testing/server.ts";

const server = await startPostgres();
afterAll(() => server.remove());
const fresh = freshFolders();

const optionsOf = (chain) => ({ chain, accounts: WORKLOADS[chain].accounts });
const open = (url, options) => openChain({ ...optionsOf("waves"), adapter: createPostgresAdapter(url, options) });
const add = (chain, id) => chain.call("counter", "increment_1", { args: { shard: "0" }, id });
const countIn = async (chain) => (await chain.getBlock(2)).transactions.length;
const tollway = (...words) => spawnSync(process.execPath, ["dist/cli/main.js", ...words], { encoding: "utf8" });

async function start(url, options) {
  const chain = await open(url, options);
  onTestFinished(() => chain.close());
  await chain.executeBlock(WORKLOADS.waves.first.slice(0, 3));
  return chain;
}

/** Stands between a client and the server, and cuts the client off once when `cut` is set: at a request or a reply. */
async function proxyTo(url) {
  const proxy = { cut: undefined, isDown: false, thenDown: false };
  const sockets = [];
  const listener = createServer((client) => {
    if (proxy.isDown) return void client.destroy();
    const upstream = connect(server.port, "127.0.0.1");
    let isWriting = false;
    // The server's side stays open, as when a network drops packets.
    const cut = () => void (Object.assign(proxy, { cut: undefined, isDown: proxy.thenDown }), client.destroy());
    client.on("data", (data) => {
      isWriting ||= proxy.cut !== undefined && data.includes("WITH turn");
      if (isWriting && proxy.cut === "request") cut();
      else upstream.write(data);
    });
    upstream.on("data", (data) => (isWriting && proxy.cut === "reply" ? cut() : client.write(data)));
    for (const socket of [client, upstream]) sockets.push(socket.on("error", () => {}));
    upstream.on("close", () => client.destroy());
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");
  onTestFinished(() => [listener.close(), sockets.forEach((socket) => socket.destroy())]);
  return Object.assign(proxy, { url: url.replace(`:${server.port}/`, `:${listener.address().port}/`) });
}

test("both adapters pass the conformance kit", async () => {
  for (const [check, make] of [
    [checkAsyncAdapter, createPostgresAdapter],
    [checkAdapter, (url) => new BlockingPostgres(url, "write")],
  ]) {
    const url = await server.newDatabase();
    const refuseKey = (key) =>
      server.query(url, `ALTER TABLE tollway_records ADD CHECK (position('${key}' in key) = 0)`);
    expect(await check({ open: () => make(url), refuseKey })).toEqual([]);
  }
});

test.each(Object.keys(WORKLOADS))("%s has the receipts and rows that it has in memory", async (name) => {
  const [url, reference] = [await server.newDatabase(), createChain(optionsOf(name))];
  const awaited = () => openChain({ ...optionsOf(name), adapter: createPostgresAdapter(url) });
  const blocking = () => createChain({ ...optionsOf(name), db: url, workers: 2 });
  for (const [index, opening] of [awaited, awaited, blocking].entries()) {
    const [chain, items] = [await opening(), blockAt(name, index + 1)];
    expect((await chain.executeBlock(items)).map(fieldsOf)).toEqual(reference.executeBlock(items).map(fieldsOf));
    if (opening === blocking) expect(rowsOf(chain)).toEqual(rowsOf(reference));
    await chain.close();
  }
});

test.each(["request", "reply"])("a connection that is lost at the %s of a write is made again", async (cut) => {
  const proxy = await proxyTo(await server.newDatabase());
  const chain = await start(proxy.url);
  proxy.cut = cut;
  expect((await add(chain)).outcome).toBe("success");
  expect([proxy.cut, await countIn(chain)]).toEqual([undefined, 1]);
});

test.each(["request", "reply"])("if it stays lost after the %s, trying again with the id is safe", async (cut) => {
  const proxy = await proxyTo(await server.newDatabase());
  const chain = await start(proxy.url, { reconnectMilliseconds: 200 });
  Object.assign(proxy, { cut, thenDown: true });
  await expect(add(chain, "a")).rejects.toMatchObject({ code: "write-unknown" });
  await expect(chain.balanceOf("rich")).rejects.toMatchObject({ code: "store-unavailable" });
  proxy.isDown = false;
  expect(await countIn(chain)).toBe(cut === "reply" ? 1 : 0);
  await add(chain, "a");
  expect(await countIn(chain)).toBe(1);
});

test("there is one writer, and one that another has overtaken stops", async () => {
  const url = await server.newDatabase();
  const first = await start(url);
  await expect(open(url)).rejects.toMatchObject({ code: "store-in-use" });
  await server.query(url, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'tollway'");
  const second = await open(url);
  await add(second);
  await second.close();
  await expect(add(first, "a")).rejects.toMatchObject({ code: "store-in-use" });
});

test("a newer format and a changed record are refused", async () => {
  const url = await server.newDatabase();
  await (await start(url)).close();
  await server.query(url, "UPDATE tollway_records SET key = key || 'x' WHERE position('balances/' in key) > 0");
  await expect(open(url)).rejects.toMatchObject({ code: "store-damaged" });
  expect(verifyStore(url).problems).toEqual([expect.stringContaining("does not match its checksum")]);
  await server.query(url, "UPDATE tollway_store SET format = 2");
  await expect(open(url)).rejects.toMatchObject({ code: "newer-format" });
});

test("a store that is in use is copied to a folder, and from there to a database", async () => {
  const [url, folder, other] = [await server.newDatabase(), fresh(), await server.newDatabase()];
  const receipt = await add(await start(url), "a");
  await copyStore(url, folder);
  await copyStore(folder, other);
  expect([verifyStore(folder), verifyStore(other)]).toEqual(Array(2).fill({ ...verifyStore(url), problems: [] }));
  await expect(copyStore(folder, other)).rejects.toThrow("holds a store already");
  const copy = await open(other);
  expect(await copy.getReceipt("a")).toEqual(receipt);
  await copy.close();
});

test("commands and the node take a URL where they take a folder", async () => {
  const [db, folder] = [await server.newDatabase(), fresh()];
  for (const words of [
    ["run", "examples/token/scenario.json", "--json"],
    ["deploy", "bench/programs/kernels/kernels.wasm.v1"],
    ["state", "token"],
    ["state"],
  ]) {
    const { stdout, stderr, status } = tollway(...words, "--db", db);
    expect([stdout, stderr, status]).toEqual([tollway(...words, "--db", folder).stdout, "", 0]);
  }
  const node = await startNode({ db: await server.newDatabase(), port: 0 });
  await node.close();
});

test("no message has the password", async () => {
  const empty = await server.newDatabase();
  const urls = [empty, `${empty}-missing`, empty.replace(PASSWORD, `${PASSWORD}2`), `${empty}-x?password=${PASSWORD}`];
  urls.push(empty.replace(PASSWORD, `1/${PASSWORD}`), empty.replace("postgres:", "mysql:"));
  const commands = urls.map((url) => ["state", "--db", url]);
  commands.push(["db", "copy", empty, fresh()], ["run", empty], ["state", "--db", "x", `--dbb=${empty}`]);
  for (const words of commands) {
    const { stdout, stderr, status } = tollway(...words);
    expect([status, stdout + stderr]).toEqual([2, expect.not.stringContaining(PASSWORD)]);
  }
});
