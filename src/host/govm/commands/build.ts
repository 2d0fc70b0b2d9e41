import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { InputError, messageOf, within } from "../../../common/errors.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { printable } from "../../../common/text.ts";
import { decodeText } from "../../../files/index.ts";
import { readLocalFile } from "../../../files/local/index.ts";
import { addExamples } from "../../../terminal/options.ts";
import { EXIT, print, printError } from "../../../terminal/output.ts";
import { grouped } from "../../../terminal/receipt-text.ts";
import { buildContract, SourceError } from "../build/index.ts";

interface BuildOptions {
  readonly out?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .argument("<file>", "the contract, as one Go file")
    .option("-o, --out <file>", "where the module goes, with its ABI beside it (default: beside the source)")
    .option("--json", "print the paths and the module's hash, or the problems, as one object")
    .action(run);
  addExamples(command, "tollway build examples/govm-counter/counter.go");
}

async function run(file: string, options: BuildOptions): Promise<void> {
  try {
    await build(file, options);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    process.exitCode = EXIT.failure;
    printError(error.message);
    if (options.json) await print(JSON.stringify({ problems: error.lines }));
  }
}

async function build(file: string, { out = file.replace(/\.go$/i, ".wasm"), json }: BuildOptions): Promise<void> {
  if (!/\.go$/i.test(file)) throw new InputError(`${printable(file)} is not a Go file. Give a govm contract, FILE.go`);
  if (/\.go$/i.test(out)) throw new InputError(`--out names the module, and would overwrite ${printable(out)}`);
  const bytes = readLocalFile(file);
  const source = within(file, () => decodeText(bytes));
  const { code, abi } = buildContract(file, source);
  const abiFile = `${out.replace(/\.wasm$/i, "")}.abi.json`;
  write(out, code);
  write(abiFile, abi);
  if (json) await print(JSON.stringify({ file: out, abi: abiFile, module: sha256Hex(code), bytes: code.length }));
  else await print(printable(`wrote ${out} (${grouped(code.length)} bytes) and ${abiFile}`));
}

function write(file: string, contents: Uint8Array | string): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, contents);
  } catch (error) {
    throw new InputError(printable(`cannot write ${file}: ${messageOf(error)}`));
  }
}
