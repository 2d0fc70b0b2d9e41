import type { Command } from "commander";
import { copyStore, inspectStore, storeLabel, type StoreReport } from "../../backend/index.ts";
import { chainGiven, chainOption, chainOfStore } from "../chains.ts";
import { isPostgresUrl } from "../../backend/postgres/index.ts";
import { addExamples } from "../../terminal/options.ts";
import { EXIT, paint, print } from "../../terminal/output.ts";
import { grouped } from "../../terminal/receipt-text.ts";

interface DbOptions {
  readonly chain?: string;
  readonly json?: boolean;
}

const EXAMPLES = { verify: "tollway db verify chain-data", copy: "tollway db copy chain-data backups/monday" };

export function define(command: Command): void {
  const verifying = command
    .command("verify")
    .description("check every row of a store, and work out its hashes afresh")
    .argument("<folder>", "a folder or a postgres:// URL, which may be in use")
    .addOption(chainOption())
    .option("--json", "print the report as one object")
    .action(verify);
  const copying = command
    .command("copy")
    .description("copy a store as it is at one moment, without its free space")
    .argument("<folder>", "a folder or a postgres:// URL, which may be in use")
    .argument("<target>", "a new or empty folder, or a database with no store")
    .option("--json", "print the outcome as one object")
    .action(copy);
  addExamples(verifying, EXAMPLES.verify);
  addExamples(copying, EXAMPLES.copy);
  addExamples(command, EXAMPLES.verify, EXAMPLES.copy);
}

async function verify(folder: string, { chain, json }: DbOptions): Promise<void> {
  const given = chain === undefined ? undefined : await chainGiven(chain);
  const report = inspectStore(folder, (stored) => given ?? chainOfStore(stored));
  if (report.problems.length > 0) process.exitCode = EXIT.failure;
  await print(json ? JSON.stringify(report) : describe(report));
}

async function copy(folder: string, target: string, { json }: DbOptions): Promise<void> {
  await copyStore(folder, target);
  const [copied, to] = [folder, target].map((db) => (json && !isPostgresUrl(db) ? db : storeLabel(db)));
  await print(json ? JSON.stringify({ copied, to }) : `copied ${copied} to ${to}`);
}

function describe({ chain, height = 0, rows, modules, instances, problems }: StoreReport): string {
  const counts = Object.entries({ row: rows, module: modules, instance: instances })
    .map(([noun, count]) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`)
    .join(", ");
  const nameless = problems.length > 0 ? "unknown chain" : "no chain yet";
  const summary = chain === undefined ? nameless : `${chain} at block ${grouped(height)}, ${counts}`;
  return [...problems, `${summary}: ${problems.length > 0 ? paint("red", "damaged") : paint("green", "sound")}`].join(
    "\n",
  );
}
