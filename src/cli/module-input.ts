// What the commands that take a module file share.
import { existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import type { ChainDefinition } from "../chain/index.ts";
import { InputError, messageOf, within } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { dataFromFile, decodeText } from "../files/index.ts";
import { readLocalFile, readModule } from "../files/local/index.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";
import { setOption } from "../terminal/options.ts";
import type { Candidate, Settings } from "../tools/modules/check/index.ts";
import { chainOfModule, chainOption } from "./chains.ts";

export interface ModuleOptions {
  readonly chain?: string;
  readonly abi?: string;
  readonly set?: Settings;
  readonly json?: boolean;
}

export const NO_CHAIN = "none";

export function takeModule(command: Command, argument = "<module>"): Command {
  return command
    .argument(argument, "the module: Wasm, Wasm text, hex or Base64")
    .addOption(chainOption("a chain's name, where the module does not tell, or the module of a chain of your own"))
    .option("--abi <file>", "a schema or ABI, for a module that does not carry its own")
    .addOption(setOption());
}

export function readTextFile(file: string): string {
  const bytes = readLocalFile(file);
  return within(file, () => decodeText(bytes));
}

function readAbi(file: string | undefined): Uint8Array | undefined {
  if (file === undefined) return undefined;
  const bytes = readLocalFile(file);
  return within(file, () => dataFromFile(bytes));
}

/** A module that no chain recognises, or with `--chain none`, is taken as a plain one. */
export async function readCandidate(file: string, { chain, abi, set }: ModuleOptions): Promise<Candidate> {
  const code = await readModule(file);
  const isPlain = chain ? chain === NO_CHAIN : BUILT_IN_CHAINS.recognising(code).length === 0;
  if (isPlain && (abi ?? set) !== undefined) throw new InputError("--abi and --set need a chain. Give --chain");
  return { definition: isPlain ? undefined : await chainOfModule(code, chain), code, abi: readAbi(abi), settings: set };
}

export async function readContract(file: string, { chain, abi, set }: ModuleOptions) {
  const code = await readModule(file);
  const definition: ChainDefinition = await chainOfModule(code, chain);
  return { definition, code, abi: readAbi(abi), settings: set };
}

/** `dist/token.wasm.v1` gives `token`. */
export function stemOf(file: string): string {
  return path.basename(file.replaceAll("\\", "/")).replace(/(?<=.)\..*/s, "");
}

/** @param inputs Files that it must not replace. */
export function writeOutput(file: string, contents: Uint8Array | string, inputs: (string | undefined)[] = []): void {
  const isInput = (input?: string) =>
    input !== undefined && existsSync(input) && realpathSync(input) === realpathSync(file);
  if (existsSync(file) && inputs.some(isInput)) {
    throw new InputError(printable(`${file} is an input, and would be overwritten. Give another name`));
  }
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, contents);
  } catch (error) {
    throw new InputError(printable(`cannot write ${file}: ${messageOf(error)}`));
  }
}
