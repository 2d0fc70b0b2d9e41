import { InputError } from "../../../common/errors.ts";
import { runTool, type ToolRun } from "../../../tools/modules/build/index.ts";

/** The first with `go:wasmexport`. */
const OLDEST_MINOR_VERSION = 24;
const INSTALL = `Install Go 1.${OLDEST_MINOR_VERSION} or later from https://go.dev/dl, and put \`go\` on the PATH`;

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

export function runGo(words: string[], folder: string, options: { input?: string; env?: object } = {}): ToolRun {
  return runTool("go", words, { install: INSTALL, folder, input: options.input, env: { ...SETTINGS, ...options.env } });
}

/** @throws InputError, which says what to install. */
export function requireGo(folder: string): void {
  const minor = /go1\.(\d+)/.exec(runGo(["version"], folder).output)?.[1];
  if (Number(minor) < OLDEST_MINOR_VERSION) throw new InputError(`Go 1.${minor} is too old. ${INSTALL}`);
}
