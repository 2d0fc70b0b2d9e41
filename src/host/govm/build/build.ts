import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { concatBytes, encodeUtf8 } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { packageFile } from "../../../common/local/index.ts";
import { printable } from "../../../common/text.ts";
import { customSection, inScratchFolder, SourceError, type Build } from "../../../tools/modules/build/index.ts";
import { ABI_SECTION } from "../abi.ts";
import { requireGo, runGo } from "./go-tool.ts";

/** The same from src/ and from dist/: the Go files ship where they stand. */
const goPackage = (): string => packageFile("src/host/govm/go", "building a contract");
const MAX_SOURCE_BYTES = 2 ** 20;
const COMPILE = ["build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w", "-o", "module.wasm", "./module"];
const SOURCE_COPY = /(\.[\\/])?contract[\\/]contract\.go(?=:)/g;
const COUNTER = /\btollway_blocks\.Count\[(\d+)\] = 1/g;

interface Remark {
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

interface Report {
  readonly problems?: readonly Remark[];
  readonly warnings?: readonly Remark[];
  readonly abi?: unknown;
}

/**
 * Compiles one Go file with the installed Go. `name` only stands in messages. The module carries its ABI.
 * @throws SourceError, or InputError if Go is missing or fails.
 */
export function buildGoSource(name: string, source: string): Build {
  if (encodeUtf8(source).length > MAX_SOURCE_BYTES) {
    throw new SourceError([`${name}: the source is larger than govm's limit of 1 MiB`]);
  }
  return inScratchFolder((folder) => {
    requireGo(folder);
    cpSync(goPackage(), folder, { recursive: true });
    const { abi, warnings } = prepare(folder, name, source);
    return { code: concatBytes([compile(folder, name), customSection(ABI_SECTION, encodeUtf8(abi))]), abi, warnings };
  });
}

/** Checks the source, puts it in the folder with its handlers, and gives its ABI. */
function prepare(folder: string, name: string, source: string): { abi: string; warnings: string[] } {
  const { succeeded, output, errors } = runGo(["run", "-trimpath", "./internal/prepare"], folder, { input: source });
  if (!succeeded) throw goFailure(errors);
  const { problems, warnings = [], abi } = JSON.parse(output) as Report;
  const describe = ({ line, column, message }: Remark): string => `${name}:${line}:${column}: ${message}`;
  if (problems) throw new SourceError(problems.map(describe));
  return { abi: `${JSON.stringify(abi, undefined, 2)}\n`, warnings: warnings.map(describe) };
}

function compile(folder: string, name: string): Uint8Array {
  const copy = path.join(folder, "contract/contract.go");
  const original = readFileSync(copy);
  const run = (source: Uint8Array | string): ReturnType<typeof runGo> => {
    writeFileSync(copy, source);
    return runGo(COMPILE, folder, { env: { GOOS: "wasip1", GOARCH: "wasm" } });
  };
  const metered = run(withCharges(path.dirname(copy)));
  if (metered.succeeded) return readFileSync(path.join(folder, "module.wasm"));
  // The charges move columns, so the messages come from the source as it was written.
  const { errors } = run(original);
  if (!errors.match(SOURCE_COPY)) throw goFailure(errors || metered.errors);
  // The handlers repeat the contract's types, and so its mistakes.
  const lines = errors.split("\n").filter((line) => line.match(SOURCE_COPY) || line.startsWith("\t"));
  throw new SourceError(lines.map((line) => line.replace(SOURCE_COPY, () => name)));
}

/**
 * govm charges each basic block for its statements, as Go's coverage tool counts them (`AddGasConsumption`). So that
 * tool finds the blocks here too, and each of its counters becomes a charge.
 */
function withCharges(folder: string): string {
  const { succeeded, output, errors } = runGo(
    ["tool", "cover", "-mode=set", "-var=tollway_blocks", "contract.go"],
    folder,
  );
  if (!succeeded) throw goFailure(errors);
  return output.replace(COUNTER, "tollway_charge(int64(tollway_blocks.NumStmt[$1]))");
}

function goFailure(errors: string): InputError {
  return new InputError(`Go failed:\n${errors.trim().split("\n").map(printable).join("\n")}`);
}
