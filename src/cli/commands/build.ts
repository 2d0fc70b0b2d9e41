import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { InputError, messageOf } from "../../common/errors.ts";
import { sha256Hex } from "../../common/hash.ts";
import { printable } from "../../common/text.ts";
import { build, builderOf, findSource } from "../../entry/builders.ts";
import { addExamples } from "../../terminal/options.ts";
import { EXIT, print, printError } from "../../terminal/output.ts";
import { grouped } from "../../terminal/receipt-text.ts";
import { SourceError } from "../../tools/modules/build/index.ts";

interface Flags {
  readonly out?: string;
  readonly legacy?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .argument("[source]", "a Cargo.toml, a file in AssemblyScript, C or Go, or a starter's folder", ".")
    .argument("[flags...]", "after the source and --, more flags for the compiler")
    .option("-o, --out <file>", "where the module goes, with any ABI or debug build beside it (default: by the source)")
    .option("--legacy", "build a contract in C for Ontology's 2018 VM")
    .option("--json", "print the paths and the module's hash, or the problems, as one object")
    .action(run);
  addExamples(command, "tollway build examples/govm-counter/counter.go");
}

async function run(given: string, compilerFlags: string[], flags: Flags): Promise<void> {
  try {
    await buildAndWrite(given, compilerFlags, flags);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    process.exitCode = EXIT.failure;
    printError(error.message);
    if (flags.json) await print(JSON.stringify({ problems: error.lines }));
  }
}

async function buildAndWrite(given: string, compilerFlags: string[], { out, legacy, json }: Flags): Promise<void> {
  const source = findSource(given);
  const file = out ?? source.output;
  if (builderOf(file)) throw new InputError(`--out names the module, and would overwrite ${printable(file)}`);
  const built = build(source, { legacy, compilerFlags });
  const { chain, code, warnings } = built;
  write(file, code);
  const abi = built.abi && write(`${file.replace(/\.wasm$/i, "")}.abi.json`, built.abi);
  const debug = built.debug && write(`${file}.debug.wasm`, built.debug);
  for (const warning of warnings) printError(printable(`warning: ${warning}`));
  if (json)
    return print(JSON.stringify({ chain, file, abi, debug, module: sha256Hex(code), bytes: code.length, warnings }));
  const written = [`${file} (${grouped(code.length)} bytes)`, abi, debug].filter(Boolean);
  await print(printable(`wrote ${written.join(" and ")}`));
}

function write(file: string, contents: Uint8Array | string): string {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, contents);
    return file;
  } catch (error) {
    throw new InputError(printable(`cannot write ${file}: ${messageOf(error)}`));
  }
}
