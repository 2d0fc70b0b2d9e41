import { Option, type Command } from "commander";
import { limitOf } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { parseJson, type Json, type JsonObject } from "../common/json.ts";
import { quote } from "../common/text.ts";
import { engineNamed, ENGINE_NAMES, type EngineName } from "../engines/index.ts";

export function engineOption(): Option {
  return new Option("--engine <name>", `one of ${ENGINE_NAMES.join(", ")}`).default("auto").argParser(parseEngine);
}

/** Its value is a number, of at most 2^53 - 1. */
export function wholeOption(flags: string, description: string, byDefault?: number): Option {
  const parse = (digits: string): number => limitOf(digits.replaceAll("_", ""), flags.split(" ")[0]);
  return new Option(flags, description).default(byDefault).argParser(parse);
}

/** Its value is an object, with a member for each time that it is given. */
export function setOption(): Option {
  const about = "one of the chain's own scenario fields, such as protocol=6";
  return new Option("--set <name=value>", about).argParser(addSetting);
}

export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText("after", `\nExample:\n${examples.map((example) => `  ${example}`).join("\n")}`);
}

function parseEngine(name: string): EngineName {
  engineNamed(name);
  return name as EngineName;
}

function addSetting(setting: string, earlier: JsonObject = {}): JsonObject {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  if (name === undefined) throw new InputError(`--set takes name=value, not ${quote(setting)}`);
  return { ...earlier, [name]: jsonOrText(value) };
}

function jsonOrText(text: string): Json {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}
