import { spawnSync } from "node:child_process";
import { InputError } from "../../../common/errors.ts";
import { printable } from "../../../common/text.ts";

/** The first with `go:wasmexport`. */
const OLDEST_MINOR_VERSION = 24;
const INSTALL = `Install Go 1.${OLDEST_MINOR_VERSION} or later from https://go.dev/dl, and put \`go\` on the PATH`;
const LONGEST_OUTPUT = 64 * 2 ** 20;

/** A build uses the installed Go and no network, whatever the user has set for other work. */
const SETTINGS = {
  GOTOOLCHAIN: "local",
  GOPROXY: "off",
  GOWORK: "off",
  GOFLAGS: "-buildvcs=false",
  GO111MODULE: "on",
  CGO_ENABLED: "0",
  GOOS: "",
  GOARCH: "",
};

export interface GoRun {
  readonly succeeded: boolean;
  readonly output: string;
  readonly errors: string;
}

/** No shell is involved. */
export function runGo(words: string[], folder: string, options: { input?: string; env?: object } = {}): GoRun {
  const { error, status, stdout, stderr } = spawnSync("go", words, {
    cwd: folder,
    env: { ...process.env, ...SETTINGS, ...options.env },
    input: options.input,
    encoding: "utf8",
    maxBuffer: LONGEST_OUTPUT,
  });
  // Go may fail before it reads its input, and then its own message says more than the broken pipe.
  if (error && status === null) throw new InputError(`cannot run Go (${printable(error.message)}). ${INSTALL}`);
  return { succeeded: status === 0, output: stdout, errors: stderr };
}

/** @throws InputError, which says what to install. */
export function requireGo(folder: string): void {
  const minor = /go1\.(\d+)/.exec(runGo(["version"], folder).output)?.[1];
  if (Number(minor) < OLDEST_MINOR_VERSION) throw new InputError(`Go 1.${minor} is too old. ${INSTALL}`);
}
