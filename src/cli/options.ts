import { Option, type Command } from "commander";
import { engineNamed, ENGINE_NAMES, type EngineName } from "../runtime/index.ts";

export function engineOption(): Option {
  return new Option("--engine <name>", `one of ${ENGINE_NAMES.join(", ")}`).default("jit").argParser(parseEngine);
}

export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText("after", `\nExample:\n${examples.map((example) => `  ${example}`).join("\n")}`);
}

function parseEngine(name: string): EngineName {
  engineNamed(name);
  return name as EngineName;
}
