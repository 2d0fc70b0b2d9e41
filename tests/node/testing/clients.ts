// What the tests of other people's clients share.
import { execFile } from "node:child_process";
import { homedir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { spawnNode } from "../../../bench/node/process.ts";
import { TOLLWAY } from "../../../src/cli/testing/tollway.ts";
import { freshFolders } from "../../../src/state/disk/testing/folders.ts";

export const TOKEN_FILE = path.join(import.meta.dirname, "../../../examples/token/token.wasm.v1");
/** Builds outlast the checkout, since they take minutes. */
export const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache"), "tollway");
export const run = promisify(execFile);

const newFolder = freshFolders();

/** Runs `tollway node` for one test. Its last two accounts are a sender, whose wallet export it gives, and a receiver. */
export async function nodeWithWallet(flags) {
  const wallets = newFolder();
  const node = await spawnNode(TOLLWAY, ["--accounts", "2", "--wallets", wallets, ...flags]);
  onTestFinished(() => node.stop("SIGTERM"));
  const [sender, receiver] = node.signers.slice(-2).map(({ address }) => address);
  const wallet = path.join(wallets, `${sender}.export`);
  return { url: node.url, wallet, receiver };
}
