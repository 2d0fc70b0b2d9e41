import type { EntrypointDescription, Shape } from "../../../chain/index.ts";
import { toByteString } from "../../../common/bytes.ts";
import type { Module } from "../../../decode/index.ts";
import type { Program } from "../../../machine/index.ts";
import { accountAddress } from "../address.ts";
import { conventionOf, type Convention } from "../contract.ts";
import { exportedFunctions } from "../legacy/direct.ts";
import { exportedType } from "../rules.ts";
import type { Abi } from "./abi-file.ts";
import { NUMBER_TYPES } from "./decode.ts";
import { SINK_INTEGERS } from "./encode.ts";

type Shapes = ReadonlyMap<string, Shape>;

const ANY: Shape = { kind: "any" };
const TEXT: Shape = { kind: "text", maxBytes: 65_536 };
const FLOAT: Shape = { kind: "formatted", name: "number", examples: ["1.5", "0", "-0.1", "1e30", "Infinity"] };
const MOST_GUESSED_ARGUMENTS = 4;
const MOST_GUESSED_METHODS = 256;

const JSON_SHAPES: Shapes = new Map([
  ["int", integer("int", 4, "signed")],
  ["int64", integer("int64", 8, "signed")],
  ["string", TEXT],
  ["int_array", listOf(integer("int", 4, "signed"), 1, 65_536)],
  ["int64_array", listOf(integer("int64", 8, "signed"), 1, 65_536)],
]);
const DIRECT_SHAPES: Shapes = new Map([...JSON_SHAPES, ["float", FLOAT], ["double", FLOAT]]);
const SINK_SHAPES: Shapes = new Map<string, Shape>([
  ...Object.entries(SINK_INTEGERS).map(([name, { width, sign }]) => [name, integer(name, width, sign)] as const),
  ["string", TEXT],
  ["bytes", { kind: "bytes", minLength: 0, maxLength: 65_536 }],
  ["bool", { kind: "boolean" }],
  ["address", { kind: "account", examples: [accountAddress("alice")] }],
  ["h256", { kind: "bytes", minLength: 32, maxLength: 32 }],
]);
const SHAPES: Record<Convention, Shapes> = { legacy: JSON_SHAPES, direct: DIRECT_SHAPES, current: SINK_SHAPES };

/** From the ABI if there is one, and otherwise as far as the module shows. */
export function describeEntrypoints(program: Program, abi: Abi | undefined): EntrypointDescription[] {
  const convention = conventionOf(program);
  const shapes = SHAPES[convention];
  if (abi) {
    return Array.from(abi, ([name, { parameters, returns }]) => ({
      name,
      parameter: { kind: "tuple", items: parameters.map((type) => shapes.get(type) ?? ANY) },
      returns:
        returns === undefined ? undefined : convention === "current" ? shapes.get(returns) : typed(returns, TEXT),
    }));
  }
  if (convention === "direct")
    return exportedFunctions(program.module).map((name) => describeExport(program.module, name));
  const options = Array.from(shapes, ([type, shape]) => typed(type, shape));
  const parameter = listOf({ kind: "oneOf", options }, 0, MOST_GUESSED_ARGUMENTS);
  const names = convention === "legacy" ? namesAmongLiterals(program.module) : [];
  return (names.length > 0 ? names : [""]).map((name) => ({ name, parameter }));
}

/** An i32 may be a number or a pointer, and the module does not say which. */
function describeExport(module: Module, name: string): EntrypointDescription {
  const { parameters = [], results = [] } = exportedType(module, name) ?? {};
  const typedAs = (type = "") => typed(type, DIRECT_SHAPES.get(type) ?? ANY);
  const word: Shape = { kind: "oneOf", options: ["int", "string", "int_array", "int64_array"].map(typedAs) };
  return {
    name,
    parameter: {
      kind: "tuple",
      items: parameters.map((type) => (type === "i32" ? word : typedAs(NUMBER_TYPES[type]))),
    },
    returns: results.length > 0 ? typed(NUMBER_TYPES[results[0]] ?? "", TEXT) : undefined,
  };
}

/** A contract compares its method with literals, so those that look like names include its methods. */
function namesAmongLiterals({ data, bytes }: Module): string[] {
  const literals = data.flatMap(({ start, end }) => toByteString(bytes.subarray(start, end)).split(/\0+/));
  const names = literals.filter((text) => /^[a-z_]\w{0,63}$/i.test(text) && !JSON_SHAPES.has(text.toLowerCase()));
  return [...new Set(names)].slice(0, MOST_GUESSED_METHODS);
}

function typed(type: string, value: Shape): Shape {
  const fields = [
    { name: "type", shape: { kind: "constant", value: type } as const },
    { name: "value", shape: value },
  ];
  return { kind: "record", fields };
}

function integer(name: string, width: number, sign: "signed" | "unsigned"): Shape {
  const count = 1n << BigInt(8 * width);
  const min = sign === "signed" ? -count / 2n : 0n;
  return { kind: "integer", name, min, max: min + count - 1n, form: "string" };
}

function listOf(item: Shape, minLength: number, maxLength: number): Shape {
  return { kind: "list", item, minLength, maxLength };
}
