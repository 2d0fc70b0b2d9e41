import type { StoredModule } from "../../../chain/index.ts";
import { decodeUtf8Leniently } from "../../../common/bytes.ts";
import { InputError, messageOf } from "../../../common/errors.ts";
import { isJsonObject, parseJson, type Json } from "../../../common/json.ts";

export interface Method {
  /** Types, in lower case. */
  readonly parameters: readonly string[];
  readonly returns: string | undefined;
}

export type Abi = ReadonlyMap<string, Method>;

/** The names that Ontology's compilers write, where they are not ours. */
const SYNONYMS = new Map([
  ["integer", "int"],
  ["boolean", "bool"],
  ["bytearray", "bytes"],
  ["array", "list"],
]);
const FORM = '{"functions":[{"name":"add","parameters":[{"name":"a","type":"int"}],"returntype":"int"}]}';

const abis = new WeakMap<Uint8Array, Abi>();

/** @throws InputError, though never for a module that has been deployed. */
export function abiOf({ abi: file }: StoredModule): Abi | undefined {
  if (!file) return undefined;
  let abi = abis.get(file);
  if (!abi) abis.set(file, (abi = readAbi(file)));
  return abi;
}

function readAbi(file: Uint8Array): Abi {
  try {
    const json = parseJson(decodeUtf8Leniently(file).replace(/^\ufeff/, ""), { relaxed: true });
    return new Map(
      listOf(member(json, "functions")).map((method) => [textOf(member(method, "name")), readMethod(method)]),
    );
  } catch (error) {
    throw new InputError(`the ABI cannot be read: ${messageOf(error)}`);
  }
}

function readMethod(method: Json): Method {
  const returns = member(method, "returntype") ?? member(method, "returnType");
  return {
    parameters: listOf(member(method, "parameters") ?? []).map((parameter) => typeOf(member(parameter, "type"))),
    returns: returns === undefined ? undefined : typeOf(returns),
  };
}

function typeOf(json: Json | undefined): string {
  const name = textOf(json).toLowerCase();
  return SYNONYMS.get(name) ?? name;
}

function member(json: Json, key: string): Json | undefined {
  return isJsonObject(json) ? json[key] : malformed();
}

function listOf(json: Json | undefined): Json[] {
  return Array.isArray(json) ? json : malformed();
}

function textOf(json: Json | undefined): string {
  return typeof json === "string" ? json : malformed();
}

function malformed(): never {
  throw new InputError(`it must have the form ${FORM}`);
}
