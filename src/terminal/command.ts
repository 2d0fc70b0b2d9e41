import type { Command } from "commander";

/** A command as `tollway --help` lists it. Its code is loaded only when it is named. */
export interface CommandListing {
  readonly summary: string;
  /** `define` adds the command's arguments, options, example and action. */
  load(): Promise<{ define(command: Command): void }>;
}
