import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { privateKeyOf } from "../../src/host/concordium/node/keys.ts";
import type { Signer } from "../../src/host/concordium/node/testing/signing.ts";

export interface NodeProcess {
  readonly url: string;
  readonly pid: number;
  readonly signers: Signer[];
  readonly startMilliseconds: number;
  stop(signal: NodeJS.Signals): Promise<void>;
}

/** `tollway` is what follows `node` to run the command. */
export async function spawnNode(tollway: readonly string[], flags: readonly string[]): Promise<NodeProcess> {
  const start = performance.now();
  const child = spawn(process.execPath, [...tollway, "node", "--port", "0", "--json", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const kill = (): boolean => child.kill("SIGKILL");
  process.once("exit", kill);
  const { value: line } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  if (line === undefined) throw new Error("the node did not start. Has the package been built?");
  const { nodes, accounts } = JSON.parse(line);
  return {
    url: `http://127.0.0.1:${nodes[0].port}`,
    pid: nodes[0].pid,
    startMilliseconds: performance.now() - start,
    signers: accounts.map(({ address, signKey }: Record<string, string>) => ({ address, key: privateKeyOf(signKey) })),
    async stop(signal) {
      child.kill(signal);
      await exited;
      process.off("exit", kill);
    },
  };
}
