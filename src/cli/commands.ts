import type { Command } from "commander";

interface CommandEntry {
  readonly summary: string;
  /** `define` adds the command's arguments, options, example and action. */
  load(): Promise<{ define(command: Command): void }>;
}

/** In the order that `tollway --help` lists them. */
export const COMMANDS: Record<string, CommandEntry> = {
  run: { summary: "play a scenario on a fresh chain", load: () => import("./commands/run.ts") },
  exec: { summary: "run one export of a module that belongs to no chain", load: () => import("./commands/exec.ts") },
  fuzz: { summary: "call a contract at random, on both engines", load: () => import("./commands/fuzz.ts") },
  build: { summary: "compile a govm contract with the installed Go", load: () => import("./govm/build.ts") },
};
