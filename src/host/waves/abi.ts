// The ABI file that cargo-we writes beside a module, and the shapes of a contract's arguments.
import type { ContractDescription, Shape } from "../../chain/index.ts";
import { decodeUtf8Leniently } from "../../common/bytes.ts";
import { InputError, within } from "../../common/errors.ts";
import { isJsonObject, parseJson, type Json } from "../../common/json.ts";
import type { Module, ValueType } from "../../decode/index.ts";
import { exportedFunctions } from "./binding.ts";
import { CONSTRUCTOR } from "./contract.ts";
import { LARGEST_I64, SMALLEST_I64, TYPE_NAMES, type TypeName } from "./values.ts";

export interface Parameter {
  readonly name: string;
  readonly type: TypeName;
}

/** Each function's parameters. */
export type Abi = ReadonlyMap<string, readonly Parameter[]>;

/** What the host's memory holds at the start. */
const MOST_BYTES = 131_072;

const VALUE_SHAPES: Record<TypeName, Shape> = {
  integer: { kind: "integer", name: "Integer", min: SMALLEST_I64, max: LARGEST_I64, form: "string" },
  boolean: { kind: "boolean" },
  binary: { kind: "bytes", minLength: 0, maxLength: MOST_BYTES, encoding: "base64" },
  string: { kind: "text", maxBytes: MOST_BYTES },
};

const parsed = new WeakMap<Uint8Array, Abi>();

/** @throws InputError */
export function readAbi(file: Uint8Array): Abi {
  let abi = parsed.get(file);
  const parse = (): Abi => parseAbi(decodeUtf8Leniently(file).replace(/^\uFEFF/, ""));
  if (!abi) parsed.set(file, (abi = within('the ABI is not of the form { "abi": [{ "name", "args" }] }', parse)));
  return abi;
}

export function typeNamed(name: unknown): TypeName | undefined {
  const lowered = typeof name === "string" && name.toLowerCase();
  return TYPE_NAMES.find((type) => type === lowered);
}

export function describeContract(module: Module, abi: Abi | undefined): ContractDescription {
  const entrypoints = exportedFunctions(module).map((name) => {
    const { type } = module.functions[module.exports.get(name)?.index as number];
    const items = abi?.get(name)?.map(parameterShape) ?? guessShapes(type.parameters);
    return { name, parameter: { kind: "tuple", items } satisfies Shape };
  });
  return {
    initParameter: entrypoints.find(({ name }) => name === CONSTRUCTOR)?.parameter,
    entrypoints: entrypoints.filter(({ name }) => name !== CONSTRUCTOR),
  };
}

function parseAbi(text: string): Abi {
  const file = parseJson(text, { relaxed: true });
  const functions = namedItems(isJsonObject(file) ? file.abi : undefined, "abi");
  return new Map(functions.map(({ name, args }, index) => [name, parseParameters(args, `abi[${index}].args`)]));
}

function parseParameters(list: Json, where: string): Parameter[] {
  return namedItems(list, where).map(({ name, type: written }, index) => {
    const type = typeNamed(written);
    if (!type) throw new InputError(`${where}[${index}].type must be Integer, Boolean, Binary or String`);
    return { name, type };
  });
}

function namedItems(list: Json | undefined, where: string): { name: string; [key: string]: Json }[] {
  if (!Array.isArray(list)) throw new InputError(`${where} must be a list`);
  return list.map((item, index) => {
    if (isJsonObject(item) && typeof item.name === "string") return { ...item, name: item.name };
    throw new InputError(`${where}[${index}] must be an object with a name`);
  });
}

function parameterShape({ name, type }: { name?: string; type: TypeName }): Shape {
  const key = name === undefined ? [] : [{ name: "key", shape: constant(name), optional: true }];
  return {
    kind: "record",
    fields: [...key, { name: "type", shape: constant(type) }, { name: "value", shape: VALUE_SHAPES[type] }],
  };
}

function constant(value: string): Shape {
  return { kind: "constant", value };
}

/** Without an ABI, two i32 in a row are taken for bytes and a lone one for a flag. The guess always binds. */
function guessShapes(parameters: readonly ValueType[]): Shape[] {
  const shapes: Shape[] = [];
  for (let index = 0; index < parameters.length; index++) {
    if (parameters[index] === "i32" && parameters[index + 1] === "i32") {
      shapes.push({ kind: "oneOf", options: [parameterShape({ type: "string" }), parameterShape({ type: "binary" })] });
      index++;
    } else {
      shapes.push(parameterShape({ type: parameters[index] === "i64" ? "integer" : "boolean" }));
    }
  }
  return shapes;
}
