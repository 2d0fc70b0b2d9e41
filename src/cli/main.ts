#!/usr/bin/env node
import { createRequire } from "node:module";
import type { Command } from "commander";
import { COMMANDS } from "./commands.ts";
import { EXIT, failWith, quitWhenOutputCloses } from "../terminal/output.ts";

// Requiring a CommonJS package spares Node the scan for its exports, which `--help` would notice.
const require = createRequire(import.meta.url);
const { Command: Program, CommanderError }: typeof import("commander") = require("commander");

/** Only the command that is named gets its code loaded. */
async function createProgram(words: readonly string[]): Promise<Command> {
  const { description, version } = require("../../package.json");
  const program = new Program("tollway").description(description).version(version).exitOverride();
  program.enablePositionalOptions();
  program.addHelpText("after", "\nExample:\n  tollway run scenario.json");
  const named = words[0] === "help" ? words[1] : words[0];
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary).summary(summary);
    if (name === named) (await load()).define(command);
  }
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
