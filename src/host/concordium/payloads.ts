import type { ContractDescription, Origin, PayloadKind, RunRequest, World } from "../../chain/index.ts";
import { NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import type { Json } from "../../common/json.ts";
import { quote, suggest } from "../../common/text.ts";
import { functionFor, type Contract, type Modules } from "./modules.ts";
import { INIT_PREFIX } from "./names.ts";
import type { SchemaType } from "./schema/index.ts";
import { decodeValue, encodeValue, entrypointTypes, initTypes, shapeOf, type CallTypes } from "./schema/index.ts";

const TYPE_NAMES = {
  parameter: "parameter",
  return: "returnValue",
  error: "error",
  event: "event",
  state: "state",
} as const satisfies Record<PayloadKind | "state", keyof CallTypes>;

/** Turns JSON into bytes and back, by the schemas of modules. */
export class Payloads {
  constructor(
    private readonly world: World,
    private readonly modules: Modules,
  ) {}

  /** `entry` is absent for init. Where there is nothing to run, `args` give no bytes, and the chain will say why. */
  parameter({ args, parameter }: RunRequest<object>, contract: Contract | undefined, entry?: string): Uint8Array {
    if (args === undefined) return parameter ?? NO_BYTES;
    if (!contract || (entry !== undefined && functionFor(contract, entry) === undefined)) return NO_BYTES;
    const type = this.typesOf(contract, entry).parameter;
    if (type) return encodeValue(type, args, "args", (name) => this.world.names.findAddress(name));
    const reading = this.modules.schemaReading(contract.module.hash);
    const name = quote(entry === undefined ? INIT_PREFIX + contract.name : `${contract.name}.${entry}`);
    const lack = reading ? `the schema gives ${name} no parameter` : "the module has no schema";
    throw new InputError(
      `args cannot be encoded, since ${reading instanceof InputError ? reading.message : lack}. ` +
        "Give the bytes in argsHex, or deploy the module with a schema file as its abi",
    );
  }

  /** What a mock returns, or rejects with. */
  reply(value: unknown, contract: Contract, entry: string, isError: boolean): Uint8Array {
    const type = this.typesOf(contract, entry)[isError ? "error" : "returnValue"];
    if (!type)
      throw new InputError("no schema describes it. Give returnHex, or make the mock from a `module` that has one");
    return encodeValue(type, value, "return", (name) => this.world.names.findAddress(name));
  }

  /** Says so if the schema wants a parameter, for a request that gives none. */
  missingParameter(
    { args, parameter }: RunRequest<object>,
    contract: Contract | undefined,
    entry?: string,
  ): string | undefined {
    if (!contract || args !== undefined || parameter !== undefined) return undefined;
    const type = this.typesOf(contract, entry).parameter;
    return type && !takesNoBytes(type) ? "No args were given, and the schema has a parameter" : undefined;
  }

  encode(kind: PayloadKind, value: unknown, origin: Origin): Uint8Array {
    return encodeValue(this.requireType(kind, origin), value, "value", (name) => this.world.names.findAddress(name));
  }

  decodeStrictly(kind: PayloadKind, bytes: Uint8Array, origin: Origin): Json {
    return decodeValue(this.requireType(kind, origin), bytes);
  }

  decode(kind: PayloadKind | "state", bytes: Uint8Array, origin: Origin | undefined): Json | undefined {
    const contract = origin && this.contractOf(origin);
    const type = contract && this.typesOf(contract, origin.entry)[TYPE_NAMES[kind]];
    try {
      return type && decodeValue(type, bytes);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  describe(contract: Contract): ContractDescription {
    const { parameter, error, event } = this.typesOf(contract, undefined);
    const entrypoints = [...contract.entrypoints.keys()].map((name) => {
      const { parameter, returnValue, error } = this.typesOf(contract, name);
      return {
        name,
        parameter: parameter && shapeOf(parameter),
        returns: returnValue && shapeOf(returnValue),
        error: error && shapeOf(error),
      };
    });
    return {
      name: contract.name,
      initParameter: parameter && shapeOf(parameter),
      initError: error && shapeOf(error),
      entrypoints,
      event: event && shapeOf(event),
    };
  }

  private contractOf({ module, contract }: Origin): Contract | undefined {
    return this.modules.find(module)?.contracts.get(contract as string);
  }

  private requireType(kind: PayloadKind, origin: Origin): SchemaType {
    const { entry, field } = origin;
    const contract = this.contractOf(origin);
    if (!contract) throw new InputError("the module has no contract");
    if (entry !== undefined && functionFor(contract, entry) === undefined) {
      throw new InputError(`there is no entrypoint ${quote(entry)}.${suggest(entry, contract.entrypoints.keys())}`);
    }
    const reading = this.modules.schemaReading(origin.module);
    if (reading instanceof InputError) throw reading;
    if (!reading) throw new InputError("the module has no schema. Deploy it with a schema file as its abi");
    const type = this.typesOf(contract, entry)[TYPE_NAMES[kind]];
    const owner = kind === "event" ? contract.name : (entry ?? "init");
    if (!type) throw new InputError(`the schema gives ${quote(owner)} no ${kind} type`);
    return field === undefined ? type : fieldOf(type, field);
  }

  private typesOf({ module, name, entrypoints }: Contract, entry: string | undefined): CallTypes {
    const schema = this.modules.schema(module.hash);
    return entry === undefined ? initTypes(schema, name) : entrypointTypes(schema, name, entry, entrypoints.has(entry));
  }
}

function fieldOf(type: SchemaType, name: string): SchemaType {
  const fields = type.kind === "struct" ? type.fields : [];
  const found = fields.find((field) => field.name === name);
  if (found) return found.type;
  throw new InputError(
    `the type has no field ${quote(name)}.${suggest(
      name,
      fields.map((field) => field.name),
    )}`,
  );
}

function takesNoBytes(type: SchemaType): boolean {
  if (type.kind === "struct") return type.fields.every((field) => takesNoBytes(field.type));
  if (type.kind === "tuple") return type.items.every(takesNoBytes);
  return type.kind === "unit" || type.kind === "noFields" || ("length" in type && type.length === 0);
}
