import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { readSettings } from "../../src/backend/network/home.ts";
import { start, type Started } from "../../src/backend/network/testing/processes.ts";
import { privateKeyOf } from "../../src/host/concordium/node/keys.ts";
import type { Signer } from "../../src/host/concordium/node/testing/signing.ts";

const DIST = path.resolve(process.env.TOLLWAY_DIST ?? path.join(import.meta.dirname, "../../dist"));
export const TOLLWAY = path.join(DIST, "cli/main.js");

export interface Cluster {
  readonly network: Started;
  readonly homes: string[];
  readonly pids: number[];
  readonly signers: Signer[];
}

export function scratch(): string {
  const dir = mkdtempSync(path.join(tmpdir(), "tollway-network-"));
  process.once("exit", () => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

export async function startCluster(dir: string, flags: readonly string[]): Promise<Cluster> {
  const network = start([TOLLWAY, "network", "--json", "--dir", dir, ...flags]);
  const { nodes, accounts }: { nodes: { pid: number }[]; accounts: Record<string, string>[] } = JSON.parse(
    await network.line,
  );
  return {
    network,
    homes: nodes.map((_, index) => path.join(dir, `replica-${index}`)),
    pids: nodes.map(({ pid }) => pid),
    signers: accounts.map(({ address, signKey }) => ({ address, key: privateKeyOf(signKey) })),
  };
}

export function urlOf(home: string): string {
  return `http://127.0.0.1:${readSettings(home).ports.grpc}`;
}
