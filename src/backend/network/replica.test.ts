import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import net from "node:net";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { freshFolders } from "../../state/disk/testing/folders.ts";
import { serveAbci } from "./abci.ts";
import { findCometbft } from "./cometbft.ts";
import { readSettings } from "./home.ts";
import { freePorts, layOut } from "./layout.ts";
import { runReplica } from "./replica.ts";
import { GENESIS_STATE, TIME } from "./testing/replicas.ts";
import { concordiumNetwork } from "../../host/concordium/node/index.ts";

vi.mock("./abci.ts", { spy: true });
const fresh = freshFolders();
const WRONG_HASH = 'err="wrong Block.Header.AppHash.  Expected 01, got 02"';

function usePath(...folders) {
  vi.stubEnv("PATH", folders.join(path.delimiter));
  vi.stubEnv("XDG_CACHE_HOME", fresh());
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Gives a folder whose `cometbft` is this shell script. */
function standIn(script, mode = 0o755) {
  const folder = fresh();
  mkdirSync(folder);
  writeFileSync(path.join(folder, "cometbft"), `#!/bin/sh\n${script}\n`, { mode });
  return folder;
}

async function start(script) {
  const [home] = (await layOut(fresh(), { kind: concordiumNetwork, validators: 1, accounts: 0 })).homes;
  if (script) usePath(standIn(script));
  const [warn, onReady] = [vi.fn(), vi.fn()];
  let stop;
  const stopped = new Promise((resolve) => (stop = resolve));
  vi.mocked(serveAbci).mockClear();
  const ended = runReplica(home, {
    kind: concordiumNetwork,
    cometbft: script !== undefined,
    whenStopped: () => stopped,
    warn,
    onReady,
  });
  ended.catch(() => {});
  onTestFinished(stop);
  await vi.waitUntil(() => vi.mocked(serveAbci).mock.settledResults[0]?.type === "fulfilled");
  const [, handlers] = vi.mocked(serveAbci).mock.lastCall;
  const commit = (height, milliseconds) => {
    if (height === 1) handlers.initChain({ state: GENESIS_STATE, time: TIME });
    handlers.finalizeBlock({ height, txs: [], time: { seconds: Math.ceil(milliseconds / 1000), nanos: 0 } });
    handlers.commit({});
  };
  return { ...readSettings(home), ended, stop, warn, onReady, commit };
}

function isListening(port) {
  const socket = net.connect(port, "127.0.0.1");
  return once(socket, "connect").then(
    () => Boolean(socket.destroy()),
    () => false,
  );
}

test("a replica serves while it catches up, and is ready only when it has", async () => {
  const { ports, commit, onReady, stop, ended } = await start();
  commit(1, Date.now() - 60_000);
  await vi.waitUntil(() => isListening(ports.metrics));
  expect(onReady).not.toHaveBeenCalled();
  for (const height of [2, 3]) commit(height, Date.now());
  stop();
  await ended;
  expect(onReady).toHaveBeenCalledOnce();
});

test("a replica that is stopped as its first block comes leaves no port open", async () => {
  const { ports, commit, stop, ended } = await start();
  stop();
  commit(1, Date.now());
  await ended;
  await new Promise((resolve) => setTimeout(resolve, 50));
  expect(await Promise.all(Object.values(ports).map(isListening))).not.toContain(true);
});

test("a call that fails ends its connection, so that no later reply is taken for its own", async () => {
  const { abci: port } = await freePorts(new Set());
  const [heard, onFault] = [vi.fn(), vi.fn()];
  onTestFinished(await serveAbci(port, { commit: () => Promise.reject(new Error("no room")) }, onFault));
  const socket = net.connect(port, "127.0.0.1");
  socket.on("data", heard).on("error", () => {});
  const [commit, flush] = [11, 2].map((field) => Buffer.of(2, (field << 3) | 2, 0));
  socket.write(commit);
  await vi.waitUntil(() => onFault.mock.calls.length);
  socket.end(flush);
  await vi.waitUntil(() => socket.closed);
  expect(heard).not.toHaveBeenCalled();
});

test.each([
  ["ERROR: listen tcp: address already in use", "cometbft said: ERROR: listen tcp: address already in use. See"],
  ['E[1] CONSENSUS FAILURE!!! err="disk full"', "has stopped at height 0. "],
  [`E[1] CONSENSUS FAILURE!!! ${WRONG_HASH}`, "this replica disagrees with the network at height 0."],
])("when CometBFT says %s, the replica stops and tells why", async (line, message) => {
  await expect((await start(`echo '${line}'`)).ended).rejects.toThrow(message);
});

test("replicas that split evenly name the height, though no block is committed", async () => {
  const line = `echo 'E[1] prevote step: consensus deems this block invalid; prevoting nil ${WRONG_HASH}'`;
  const { ended, warn } = await start(`${line}; ${line}`);
  await expect(ended).rejects.toThrow("CometBFT has stopped");
  expect(warn.mock.calls).toEqual([[expect.stringContaining("disagrees with a proposer at height 0")]]);
});

test("only a program on the PATH is taken for CometBFT, and with none it says what to install", async () => {
  const [folder, text, program] = [fresh(), standIn("", 0o644), standIn("")];
  mkdirSync(path.join(folder, "cometbft"), { recursive: true });
  usePath(folder, text);
  await expect(findCometbft(() => {})).rejects.toThrow("Put cometbft on the PATH, or install Go");
  usePath(folder, text, program);
  expect(await findCometbft(() => {})).toBe(path.join(program, "cometbft"));
});
