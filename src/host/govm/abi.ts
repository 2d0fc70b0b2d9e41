import type { Repository } from "../../chain/index.ts";
import { decodeUtf8Leniently } from "../../common/bytes.ts";
import { InputError, within } from "../../common/errors.ts";
import { isJsonObject, parseJson, type Json, type JsonObject } from "../../common/json.ts";
import type { Module } from "../../decode/index.ts";

/** The custom section holds an ABI file. Those have no version, so its name does. */
export const ABI_SECTION = "govm-abi-v1";

export interface AbiParameter {
  readonly name: string;
  /** As Go source has it. */
  readonly type: string;
}

export interface AbiFunction {
  readonly inputs: readonly AbiParameter[];
  readonly outputs: readonly AbiParameter[];
}

export interface Abi {
  readonly packageName: string;
  /** What stands before the names of the package `core`: `core.` as a rule. */
  readonly corePrefix: string;
  readonly functions: ReadonlyMap<string, AbiFunction>;
}

const parsed = new WeakMap<Uint8Array, Abi>();

/** Of a module in the repository. */
export function abiOf(repository: Repository, module: string): Abi | undefined {
  const file = repository.modules.get(module)?.abi;
  if (file && !parsed.has(file)) parsed.set(file, readAbi(file));
  return file && parsed.get(file);
}

export function carriedAbi({ customSections }: Module): Uint8Array | undefined {
  return customSections.find(({ name }) => name === ABI_SECTION)?.bytes;
}

/** @throws InputError */
export function readAbi(file: Uint8Array): Abi {
  const text = decodeUtf8Leniently(file).replace(/^\uFEFF/, "");
  return within("the ABI cannot be read", () => abiFrom(parseJson(text, { relaxed: true })));
}

function abiFrom(json: Json): Abi {
  if (!isJsonObject(json) || !json.functions) throw new InputError("it must be an object with a list of functions");
  const core = listIn(json, "imports").find((each) => textIn(each, "path").endsWith("/core"));
  const coreName = (core && textIn(core, "name")) || "core";
  const functions = listIn(json, "functions").map((each): [string, AbiFunction] => [
    textIn(each, "name"),
    { inputs: parametersIn(each, "inputs"), outputs: parametersIn(each, "outputs") },
  ]);
  const corePrefix = coreName === "." ? "" : `${coreName}.`;
  return { packageName: textIn(json, "package_name"), corePrefix, functions: new Map(functions) };
}

function parametersIn(owner: JsonObject, key: string): AbiParameter[] {
  return listIn(owner, key).map((each) => ({ name: textIn(each, "name"), type: textIn(each, "type") }));
}

function listIn(owner: JsonObject, key: string): JsonObject[] {
  const list = owner[key] ?? [];
  if (Array.isArray(list) && list.every(isJsonObject)) return list;
  throw new InputError(`${key} must be a list of objects`);
}

function textIn(owner: JsonObject, key: string): string {
  const text = owner[key] ?? "";
  if (typeof text === "string") return text;
  throw new InputError(`each ${key} must be a string`);
}
