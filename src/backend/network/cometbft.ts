import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import {
  accessSync,
  constants,
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";

const VERSION = "v0.38.27";
const PACKAGE = `github.com/cometbft/cometbft/cmd/cometbft@${VERSION}`;
/** Runs a program until standard input closes, as it does however this process ends. */
const TETHER = `exec 3<&0; "$@" 2>&1 & program=$!
(read -r line <&3; kill -9 $program) >/dev/null 2>&1 & guard=$!
wait $program; status=$?; kill $guard 2>/dev/null; wait; exit $status`;
/** A wrong hash in a mere proposal is its proposer's fault, and is logged in other words. */
const DISAGREEMENT = /(CONSENSUS FAILURE|Error in validation|^panic).*wrong Block\.Header\.(AppHash|LastResultsHash)/;

/** When too few replicas are on either side, no block is committed, and this is all that CometBFT says. */
const DOUBT = /prevote step.*wrong Block\.Header\.(AppHash|LastResultsHash)/;
const LAST_WORDS = /^(error|panic):|CONSENSUS FAILURE/i;
const LONGEST_LAST_WORDS = 400;
/** CometBFT's write-ahead log is a run of files of 10 MB, of which it would keep 1 GB. It reads only the last height. */
const WAL = { folder: "data/cs.wal", closedFile: /^wal\.(\d+)$/, closedFilesKept: 1 };
const RPC_MILLISECONDS = 2000;

function tethered(command: readonly string[], env = process.env): ChildProcess {
  return spawn("/bin/sh", ["-c", TETHER, "sh", ...command], { env, stdio: ["pipe", "pipe", "ignore"] });
}

function onPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => folder !== "");
  return folders.map((folder) => path.resolve(folder, name)).find(isProgram);
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** From the PATH or the cache, or else built into the cache. */
export async function findCometbft(progress: (line: string) => void): Promise<string> {
  if (process.platform === "win32") throw new InputError("a network needs Linux or macOS. On Windows, use WSL");
  const cache = path.join(
    process.env.XDG_CACHE_HOME || path.join(homedir(), ".cache"),
    "tollway",
    `cometbft-${VERSION}`,
  );
  const binary = onPath("cometbft") ?? path.join(cache, "cometbft");
  if (isProgram(binary)) return binary;
  const go = onPath("go");
  if (!go)
    throw new InputError(
      `a network needs CometBFT ${VERSION}. Put cometbft on the PATH, or install Go 1.25 or later to have it built`,
    );
  progress(`Building CometBFT ${VERSION} into ${cache}. This takes a few minutes, once.`);
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(path.join(cache, "draft-"));
  try {
    const build = tethered([go, "install", "-v", PACKAGE], { ...process.env, GOBIN: draft });
    createInterface(build.stdout as Readable).on("line", (line) => progress(printable(line)));
    const [status] = await once(build, "close");
    if (status !== 0) throw new InputError(`\`go install ${PACKAGE}\` failed. It needs Go 1.25 or later`);
    renameSync(path.join(draft, "cometbft"), binary);
    return binary;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Call it just after a block is committed, when all that CometBFT would replay is in the newest files. */
export function trimWriteAheadLog(home: string): void {
  const folder = path.join(home, WAL.folder);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => WAL.closedFile.test(name)) : [];
  names.sort((first, second) => second.length - first.length || (first < second ? 1 : -1));
  for (const name of names.slice(WAL.closedFilesKept)) rmSync(path.join(folder, name), { force: true });
}

/** Returns the last block that CometBFT or a peer of it has, or undefined while it fetches blocks or does not answer. */
export async function networkHeight(url: string): Promise<number | undefined> {
  type Round = { round_state: { height: string } };
  const ask = async <Result>(route: string): Promise<Result> => {
    const reply = await fetch(`${url}/${route}`, { signal: AbortSignal.timeout(RPC_MILLISECONDS) });
    return ((await reply.json()) as { result: Result }).result;
  };
  try {
    if ((await ask<{ sync_info: { catching_up: boolean } }>("status")).sync_info.catching_up) return undefined;
    const own = await ask<Round & { peers: { peer_state: Round }[] }>("dump_consensus_state");
    const rounds = [own, ...own.peers.map((peer) => peer.peer_state)];
    return Math.max(...rounds.map((each) => Number(each.round_state.height))) - 1;
  } catch {
    return undefined;
  }
}

/**
 * Gives a function that stops it. CometBFT lives on after a consensus failure, so its log is watched. `onDoubt` hears
 * of each proposal whose hashes are not this replica's.
 */
export function startCometbft(
  binary: string,
  home: string,
  onEnd: (why: string, disagrees: boolean) => void,
  onDoubt = (): void => {},
): () => Promise<unknown> {
  const child = tethered([binary, "start", "--home", path.resolve(home)]);
  const output = child.stdout as Readable;
  const log = path.join(home, "cometbft.log");
  output.pipe(createWriteStream(log, { flags: "a" }).on("error", () => output.resume()));
  let why = `See ${log}`;
  createInterface(output).on("line", (line) => {
    if (LAST_WORDS.test(line)) why = `${binary} said: ${line.slice(0, LONGEST_LAST_WORDS)}. See ${log}`;
    if (DISAGREEMENT.test(line)) onEnd(`See ${log}`, true);
    else if (line.includes("CONSENSUS FAILURE")) onEnd(why, false);
    else if (DOUBT.test(line)) onDoubt();
  });
  const closed = once(child, "close").then(() => onEnd(why, false));
  return () => {
    child.stdin?.destroy();
    return closed;
  };
}
