import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import type { Command } from "commander";
import { threadCount } from "../../backend/index.ts";
import { findCometbft, layOut, type Layout, type LayoutOptions } from "../../backend/network/index.ts";
import { InputError } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { concordiumNetwork } from "../../host/concordium/node/index.ts";
import { addExamples, wholeOption } from "../../terminal/options.ts";
import { outliveOutput, paint, print } from "../../terminal/output.ts";

interface Flags extends Omit<LayoutOptions, "kind"> {
  readonly dir: string;
  readonly interpreters: number;
  readonly workers?: number;
  readonly json?: boolean;
}

interface Member {
  readonly home: string;
  readonly child: ChildProcess;
  readonly ended: Promise<unknown>;
}

type Ports = { grpc: number; metrics: number };

const STOP_MILLISECONDS = 5000;

export function define(command: Command): void {
  const stored = (flags: string, about: string) => wholeOption(flags, about, 0).default(undefined);
  command
    .requiredOption("--dir <folder>", "keep the network there, and carry on from what is there")
    .addOption(stored("--validators <count>", "how many replicas a new network has (default: 4)"))
    .addOption(wholeOption("--accounts <count>", "how many funded accounts a new network has", 10))
    .addOption(wholeOption("--interpreters <count>", "how many of the replicas run the interpreter", 0))
    .addOption(stored("--protocol <version>", "the protocol of a new network (default: the newest)"))
    .addOption(stored("--interval <ms>", "the pause after each block (default: 200)"))
    .addOption(stored("--idle-interval <ms>", "the pause between empty blocks (default: 30000)"))
    .addOption(stored("--keep-blocks <count>", "how many blocks a replica keeps, or 0 for all (default: 10000)"))
    .addOption(stored("--snapshot-interval <blocks>", "between snapshots for state sync (default: 1000)"))
    .option("--workers <count>", "run a block on up to this many threads", (count) => threadCount(count, "--workers"))
    .option("--json", "print one line once the network is ready")
    .action(run);
  addExamples(command, "tollway network --validators 4 --dir network-data");
}

function warn(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

async function run(flags: Flags): Promise<void> {
  outliveOutput();
  const layout = await layOut(flags.dir, { ...flags, kind: concordiumNetwork });
  if (flags.interpreters > layout.homes.length) throw new InputError("--interpreters is more than there are replicas");
  await findCometbft(warn);
  const stopped = new Promise<void>((resolve) =>
    process.once("SIGINT", () => resolve()).once("SIGTERM", () => resolve()),
  );
  const members = layout.homes.map((home, index) =>
    start(home, index >= layout.homes.length - flags.interpreters, flags),
  );
  let isStopping = false;
  try {
    const ports = await Promise.race([stopped, Promise.all(members.map(readiness))]);
    if (!ports) return;
    const nodes = members.map(({ child }, index) => ({ port: ports[index].grpc, pid: child.pid }));
    await print(flags.json ? JSON.stringify({ nodes, accounts: layout.accounts }) : readyAsText(layout, ports));
    for (const { home, ended } of members) {
      void ended.then(
        () => isStopping || warn(`A replica has stopped. Bring it back with: tollway replica start ${home}`),
      );
    }
    const allEnded = Promise.all(members.map(({ ended }) => ended));
    if (await Promise.race([stopped, allEnded]))
      throw new InputError("every replica has stopped. Run this again to carry on");
  } finally {
    isStopping = true;
    await Promise.all(members.map(stop));
  }
}

/** A replica loses nothing by being killed, so one that hangs is not waited for. */
async function stop({ child, ended }: Member): Promise<void> {
  child.kill();
  const timer = setTimeout(() => child.kill("SIGKILL"), STOP_MILLISECONDS);
  await ended.finally(() => clearTimeout(timer));
}

/** In a group of its own, so that Ctrl-C reaches it only through this process. */
function start(home: string, interprets: boolean, { workers = 1 }: Flags): Member {
  const flags = ["--engine", interprets ? "interpreter" : "auto", "--workers", String(workers)];
  const child = fork(process.argv[1], ["replica", "start", path.resolve(home), ...flags], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    detached: true,
  });
  return { home, child, ended: once(child, "exit") };
}

async function readiness({ home, child, ended }: Member): Promise<Ports> {
  const ready = await Promise.race([once(child, "message"), ended.then(() => undefined)]);
  if (!ready) throw new InputError(printable(`the replica in ${home} did not start`));
  return ready[0];
}

function readyAsText({ homes, accounts }: Layout, ports: readonly Ports[]): string {
  return [
    "Funded accounts. Their keys are no secret, so never use them on a real chain.",
    ...accounts.map(({ address, signKey }) => `  ${address}  ${signKey}`),
    "Replicas",
    ...ports.map(
      ({ grpc, metrics }, index) =>
        `  ${printable(homes[index])}  127.0.0.1:${grpc}  http://127.0.0.1:${metrics}/metrics`,
    ),
    paint("bold", "The network is ready. Ctrl-C stops it."),
  ].join("\n");
}
