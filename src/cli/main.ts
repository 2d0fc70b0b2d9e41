#!/usr/bin/env node
import { createRequire } from "node:module";
import type { Command } from "commander";
import { COMMAND_GROUPS, COMMANDS } from "./commands.ts";
import { EXIT, failWith, printError, quitWhenOutputCloses } from "../terminal/output.ts";

// Requiring a CommonJS package spares Node the scan for its exports, which `--help` would notice.
const require = createRequire(import.meta.url);
const { Command: Program, CommanderError }: typeof import("commander") = require("commander");

/** Only the command that is named gets its code loaded. */
async function createProgram(words: readonly string[]): Promise<Command> {
  const { description, version } = require("../../package.json");
  const program = new Program("tollway").description(description).version(version).exitOverride();
  program.enablePositionalOptions().configureOutput({ outputError: (text) => printError(text.trimEnd()) });
  program.addHelpText("after", "\nExample:\n  tollway examples\n  tollway run examples/token/scenario.json");
  const named = words[0] === "help" ? words[1] : words[0];
  for (const [heading, commands] of Object.entries(COMMAND_GROUPS)) {
    program.commandsGroup(`${heading}:`);
    for (const [name, { summary }] of Object.entries(commands))
      program.command(name).description(summary).summary(summary);
  }
  const command = program.commands.find((each) => each.name() === named);
  if (command) (await COMMANDS[named].load()).define(command);
  program.commandsGroup("Help:").helpCommand("help [command]", "show a command's arguments, flags and an example");
  return program;
}

quitWhenOutputCloses();
try {
  const words = process.argv.slice(2);
  await (await createProgram(words)).parseAsync(words, { from: "user" });
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.unusable;
  else failWith(error);
}
