import { Option, type Command } from "commander";
import { limitOf } from "../chain/numbers.ts";
import { engineNamed, ENGINE_NAMES, type EngineName } from "../runtime/index.ts";

export function engineOption(): Option {
  return new Option("--engine <name>", `one of ${ENGINE_NAMES.join(", ")}`).default("jit").argParser(parseEngine);
}

/** Its value is a number, of at most 2^53 - 1. */
export function wholeOption(flags: string, description: string, byDefault: number): Option {
  const parse = (digits: string): number => limitOf(digits.replaceAll("_", ""), flags.split(" ")[0]);
  return new Option(flags, description).default(byDefault).argParser(parse);
}

export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText("after", `\nExample:\n${examples.map((example) => `  ${example}`).join("\n")}`);
}

function parseEngine(name: string): EngineName {
  engineNamed(name);
  return name as EngineName;
}
