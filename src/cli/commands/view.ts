import type { Command } from "commander";
import { addExamples } from "../../terminal/options.ts";
import { callEntrypoint, takeRunOptions, type RunOptions } from "../steps.ts";

export function define(command: Command): void {
  command.argument("<instance>", "its name or address").argument("[entry]", "the entrypoint", "");
  takeRunOptions(command).action((instance: string, entry: string, options: RunOptions) =>
    callEntrypoint("view", instance, entry, options),
  );
  addExamples(command, "tollway view token balanceOf --db chain-data --args-file queries.json");
}
