import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { InputError } from "../../../common/errors.ts";
import { printable } from "../../../common/text.ts";
import { SourceError } from "./builder.ts";

const LONGEST_OUTPUT = 64 * 2 ** 20;

export interface ToolRun {
  readonly succeeded: boolean;
  readonly output: string;
  readonly errors: string;
}

interface ToolOptions {
  /** Tells the user how to get the tool. */
  readonly install: string;
  readonly folder?: string;
  readonly input?: string;
  readonly env?: object;
}

/**
 * Runs a compiler to its end. No shell is involved.
 * @throws InputError if it cannot be run.
 */
export function runTool(command: string, words: readonly string[], options: ToolOptions): ToolRun {
  const { error, status, signal, stdout, stderr } = spawnSync(command, words, {
    cwd: options.folder,
    env: { ...process.env, ...options.env },
    input: options.input,
    encoding: "utf8",
    maxBuffer: LONGEST_OUTPUT,
  });
  if (signal) throw new InputError(printable(`${command} was stopped by ${signal}`));
  // A tool may fail before it reads its input, and then its own message says more than the broken pipe.
  if (error && status === null) {
    throw new InputError(`${printable(`cannot run ${command} (${error.message})`)}. ${options.install}`);
  }
  return { succeeded: status === 0, output: stdout, errors: stderr };
}

export function compilerFailure({ errors }: ToolRun): SourceError {
  return new SourceError(errors.trimEnd().split(/\r?\n/));
}

export function inScratchFolder<Value>(work: (folder: string) => Value): Value {
  const folder = mkdtempSync(path.join(tmpdir(), "tollway-build-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
