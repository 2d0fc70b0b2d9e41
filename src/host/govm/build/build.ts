import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { packageFile } from "../../../common/local/index.ts";
import { printable } from "../../../common/text.ts";
import { withAbiSection } from "../index.ts";
import { requireGo, runGo } from "./go-tool.ts";

/** The same from src/ and from dist/: the Go files ship where they stand. */
const goPackage = (): string => packageFile("src/host/govm/go", "building a contract");
const MAX_SOURCE_BYTES = 2 ** 20;
const MOST_PROBLEMS_SHOWN = 50;
const COMPILE = ["build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w", "-o", "module.wasm", "./module"];
const SOURCE_COPY = /(\.[\\/])?contract[\\/]contract\.go(?=:)/g;

export interface BuiltContract {
  /** It carries its ABI. */
  readonly code: Uint8Array;
  /** As JSON text. */
  readonly abi: string;
}

/** A contract that breaks govm's rules or does not compile. */
export class SourceError extends InputError {
  override readonly name = "SourceError";
  readonly lines: readonly string[];

  constructor(problems: readonly string[]) {
    const shown = problems.slice(0, MOST_PROBLEMS_SHOWN).map((line) => printable(line.replaceAll("\t", "  ")));
    if (problems.length > shown.length) shown.push(`and ${problems.length - shown.length} more`);
    super(shown.join("\n"));
    this.lines = shown;
  }
}

interface Report {
  readonly problems?: readonly { line: number; column: number; message: string }[];
  readonly abi?: unknown;
}

/**
 * Compiles one Go file with the installed Go. `name` only stands in messages.
 * @throws SourceError, or InputError if Go is missing or fails.
 */
export function buildContract(name: string, source: string): BuiltContract {
  if (encodeUtf8(source).length > MAX_SOURCE_BYTES) {
    throw new SourceError([`${name}: the source is larger than govm's limit of 1 MiB`]);
  }
  const folder = mkdtempSync(path.join(tmpdir(), "tollway-govm-"));
  try {
    requireGo(folder);
    cpSync(goPackage(), folder, { recursive: true });
    const abi = prepare(folder, name, source);
    return { code: withAbiSection(compile(folder, name), encodeUtf8(abi)), abi };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Checks the source, puts it in the folder with its handlers, and gives its ABI. */
function prepare(folder: string, name: string, source: string): string {
  const { succeeded, output, errors } = runGo(["run", "-trimpath", "./internal/prepare"], folder, { input: source });
  if (!succeeded) throw goFailure(errors);
  const { problems, abi } = JSON.parse(output) as Report;
  if (!problems) return `${JSON.stringify(abi, undefined, 2)}\n`;
  throw new SourceError(problems.map(({ line, column, message }) => `${name}:${line}:${column}: ${message}`));
}

function compile(folder: string, name: string): Uint8Array {
  const { succeeded, errors } = runGo(COMPILE, folder, { env: { GOOS: "wasip1", GOARCH: "wasm" } });
  if (succeeded) return readFileSync(path.join(folder, "module.wasm"));
  // The handlers repeat the contract's types, and so its mistakes.
  const lines = errors.split("\n").filter((line) => line.match(SOURCE_COPY) || line.startsWith("\t"));
  if (!errors.match(SOURCE_COPY)) throw goFailure(errors);
  throw new SourceError(lines.map((line) => line.replace(SOURCE_COPY, () => name)));
}

function goFailure(errors: string): InputError {
  return new InputError(`Go failed:\n${errors.trim().split("\n").map(printable).join("\n")}`);
}
