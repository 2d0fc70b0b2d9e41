import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Option, type Command } from "commander";
import { threadCount } from "../../backend/index.ts";
import type { LocalNode } from "../../backend/local-node/index.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import type { JsonObject } from "../../common/json.ts";
import { printable } from "../../common/text.ts";
import { startNode, type NodeOptions } from "../../entry/servers.ts";
import { addExamples, engineOption, setOption, wholeOption } from "../../terminal/options.ts";
import { outliveOutput, paint } from "../../terminal/output.ts";

interface Flags extends NodeOptions {
  readonly import?: string[];
  readonly set?: JsonObject;
  readonly wallets?: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export function define(command: Command): void {
  command
    .argument("[scenario]", "a scenario that sets the chain up")
    .addOption(wholeOption("--port <number>", "the port to serve on; 0 picks a free one", 20_000))
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--chain <name>", "concordium, which is the default, or waves")
    .option("--db <folder>", "keep the chain on disk, and carry on from what is there")
    .addOption(wholeOption("--accounts <count>", "how many funded accounts to make", 10))
    .addOption(wholeOption("--interval <ms>", "time between blocks; 0 makes one as soon as there is a transaction", 0))
    .addOption(wholeOption("--history <blocks>", "at how many of the last blocks state can be read", 1000))
    .option("--tls-cert <file>", "serve only TLS, with this certificate in PEM")
    .option("--tls-key <file>", "the certificate's private key, in PEM")
    .option("--remote-control", "let other hosts use the control routes, with the token")
    .addOption(new Option("--control-token <token>", "what the control routes ask for").env("TOLLWAY_CONTROL_TOKEN"))
    .option("--import <file>", "load an instance that `tollway import` wrote; may be repeated", addFile)
    .option("--wallets <folder>", "write each account's keys there, as Concordium's wallet exports them")
    .option("--workers <count>", "run a block on up to this many threads", (count) => threadCount(count, "--workers"))
    .addOption(engineOption())
    .addOption(setOption())
    .option("--quiet", "log no transactions")
    .option("--json", "print one line once the node is ready, and no log")
    .action(serve);
  addExamples(command, "tollway node", "tollway node examples/token/scenario.json --port 0 --db chain-data");
}

function addFile(file: string, earlier: string[] = []): string[] {
  return [...earlier, file];
}

async function serve(scenario: string | undefined, flags: Flags): Promise<void> {
  outliveOutput();
  const log = flags.json || flags.quiet ? undefined : (line: string): unknown => process.stdout.write(`${line}\n`);
  const node = await startNode({ ...flags, scenario, imports: flags.import, settings: flags.set, log });
  try {
    const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    if (flags.wallets !== undefined) writeWallets(node, flags.wallets);
    process.stdout.write(`${flags.json ? readyAsJson(node) : readyAsText(node, flags)}\n`);
    await stopped;
  } finally {
    await node.close();
  }
}

function readyAsJson({ port, accounts }: LocalNode): string {
  const keys = accounts.map(({ address, signKey }) => ({ address, signKey }));
  return JSON.stringify({ nodes: [{ port, pid: process.pid }], accounts: keys });
}

function readyAsText({ port, accounts, chain }: LocalNode, { host, tlsCert }: Flags): string {
  const width = Math.max(0, ...accounts.map(({ name }) => name.length));
  const rows = accounts.map(
    ({ name, address, signKey = "" }) => `  ${printable(name).padEnd(width)}  ${address}  ${signKey}`,
  );
  const instances = chain.world.names.list("instance").map(([name, address]) => `  ${printable(name)}  ${address}`);
  return [
    "Funded accounts. Their keys are no secret, so never use them on a real chain.",
    ...rows,
    ...(instances.length > 0 ? ["Instances", ...instances] : []),
    paint(
      "bold",
      `A ${chain.definition.name} node is ready on ${host}:${port}${tlsCert ? ", over TLS" : ""}. Ctrl-C stops it.`,
    ),
  ].join("\n");
}

/** Files are named by address, since a name may hold any character. */
function writeWallets({ accounts, kind: { walletFile } }: LocalNode, folder: string): void {
  if (!walletFile) throw new InputError("--wallets is for Concordium");
  try {
    mkdirSync(folder, { recursive: true });
    for (const account of accounts) {
      writeFileSync(
        path.join(folder, `${account.address}.export`),
        `${JSON.stringify(walletFile(account), null, 2)}\n`,
      );
    }
  } catch (error) {
    throw new InputError(printable(`cannot write wallets to ${folder}: ${messageOf(error)}`));
  }
}
