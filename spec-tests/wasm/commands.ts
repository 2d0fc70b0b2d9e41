import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../src/common/errors.ts";
import type { ValueType } from "../../src/decode/index.ts";

/** The commands of the Wasm 2.0 suite, without SIMD and the cases that test only the text format. */
export const COMMAND_COUNT = 27_437;

/** A number is its bits in decimal, or a class of NaN such as `nan:canonical`. A reference is `null` or a number. */
export interface SpecValue {
  readonly type: ValueType;
  readonly value: string;
}

export interface Action {
  readonly type: "invoke" | "get";
  readonly module?: string;
  readonly field: string;
  readonly args?: readonly SpecValue[];
}

export type Command = { readonly line: number } & (
  | { readonly type: "module"; readonly name?: string; readonly base64: string }
  | { readonly type: "register"; readonly name?: string; readonly as: string }
  | { readonly type: "action"; readonly action: Action }
  | { readonly type: "assert_return"; readonly action: Action; readonly expected: readonly SpecValue[] }
  | { readonly type: "assert_trap" | "assert_exhaustion"; readonly action: Action; readonly text: string }
  | {
      readonly type: "assert_invalid" | "assert_malformed" | "assert_unlinkable" | "assert_uninstantiable";
      readonly base64: string;
      readonly text: string;
    }
);

export interface Script {
  readonly name: string;
  readonly commands: readonly Command[];
}

const USUAL_FOLDERS = ["../wasm-spec/json", "../shared/wasm-spec/json"];
const HOW_TO_GET =
  "git clone --depth 1 --branch wg-2.0 https://github.com/WebAssembly/spec ../wasm-spec && " +
  "scripts/run-crate spec-tests/wasm/converter tollway-wast-to-json ../wasm-spec/test/core ../wasm-spec/json";

export function findSuite(): string {
  return USUAL_FOLDERS.find((folder) => existsSync(folder)) ?? USUAL_FOLDERS[0];
}

/** @throws InputError unless the folder holds the whole suite. */
export function readSuite(folder: string): Script[] {
  const advice = `Name it with --dir, or get it with: ${HOW_TO_GET}`;
  if (!existsSync(folder)) throw new InputError(`there is no Wasm test suite at ${folder}. ${advice}`);
  const scripts = readdirSync(folder)
    .filter((name) => name.endsWith(".json"))
    .map((name): Script => ({ name, commands: JSON.parse(readFileSync(path.join(folder, name), "utf8")) }));
  const count = scripts.reduce((sum, { commands }) => sum + commands.length, 0);
  if (count !== COMMAND_COUNT) throw new InputError(`${folder} has ${count} commands, not ${COMMAND_COUNT}. ${advice}`);
  return scripts;
}
