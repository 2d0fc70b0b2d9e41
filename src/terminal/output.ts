import { InputError } from "../common/errors.ts";

export const EXIT = {
  success: 0,
  /** The command worked, and its answer is no. */
  failure: 1,
  /** A file or the command line. */
  unusable: 2,
  /** Of Tollway itself. */
  fault: 70,
} as const;

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };
export type Style = keyof typeof STYLES;

/** Writes a line to standard output, and waits while a slow reader catches up. */
export async function print(line: string): Promise<void> {
  if (!process.stdout.write(`${line}\n`)) await new Promise((resolve) => process.stdout.once("drain", resolve));
}

/** A URL that is given in the wrong place, such as for a file, would be quoted with its password. */
export function printError(line: string): void {
  const safe = line.replace(/(postgres(?:ql)?:\/+[^\s:@]*:)(?!password@)\S*@|(\bpassword=)[^\s&]+/gi, (_, user, key) =>
    user ? `${user}***@` : `${key}***`,
  );
  process.stderr.write(`${safe}\n`);
}

/** Colours text for standard output, if that is a terminal which wants colour. */
export function paint(style: Style, text: string): string {
  const { stdout } = process;
  return stdout.isTTY && stdout.hasColors() ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** A reader that has seen enough, such as `head`, is no error. */
export function quitWhenOutputCloses(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") failWith(new InputError(`cannot write the output: ${error.message}`));
    process.exit();
  });
}

/** A server goes on when its output is closed, as by a script that has read the line which says that it is ready. */
export function outliveOutput(): void {
  process.stdout.removeAllListeners("error").on("error", () => {});
}

export function failWith(error: unknown): void {
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  // By name, so that `--help` need not load the engines.
  const isExplained = error instanceof InputError || name === "EngineDifference";
  printError(isExplained ? `error: ${message}` : `Tollway has a fault: ${stack}`);
  process.exitCode = error instanceof InputError ? EXIT.unusable : EXIT.fault;
}
