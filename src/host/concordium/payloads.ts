import type { ContractDescription, Origin, PayloadKind, RunRequest, World } from "../../chain/index.ts";
import { NO_BYTES } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import type { Json } from "../../common/json.ts";
import { quote } from "../../common/text.ts";
import { functionFor, type Contract, type Modules } from "./modules.ts";
import { INIT_PREFIX } from "./names.ts";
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
    if (type) return encodeValue(type, args as Json, "args", (name) => this.world.names.findAddress(name));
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
    return encodeValue(type, value as Json, "return", (name) => this.world.names.findAddress(name));
  }

  decode(kind: PayloadKind | "state", bytes: Uint8Array, origin: Origin | undefined): Json | undefined {
    const contract = origin && this.modules.find(origin.module)?.contracts.get(origin.contract as string);
    const type = contract && this.typesOf(contract, origin.entry)[TYPE_NAMES[kind]];
    try {
      return type && decodeValue(type, bytes);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  describe(contract: Contract): ContractDescription {
    const { parameter, event } = this.typesOf(contract, undefined);
    const entrypoints = [...contract.entrypoints.keys()].map((name) => {
      const { parameter, returnValue } = this.typesOf(contract, name);
      return { name, parameter: parameter && shapeOf(parameter), returns: returnValue && shapeOf(returnValue) };
    });
    return {
      name: contract.name,
      initParameter: parameter && shapeOf(parameter),
      entrypoints,
      event: event && shapeOf(event),
    };
  }

  private typesOf({ module, name, entrypoints }: Contract, entry: string | undefined): CallTypes {
    const schema = this.modules.schema(module.hash);
    return entry === undefined ? initTypes(schema, name) : entrypointTypes(schema, name, entry, entrypoints.has(entry));
  }
}
