import { concatBytes, encodeUtf8 } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { quote } from "../../../common/text.ts";
import { createRuntime, type ImportFunction, type WasmInstance, type WasmMemory } from "../../../runtime/index.ts";
import { outlineOf } from "../../../tools/modules/check/index.ts";

/** A versioned schema starts with two bytes of ones. */
const VERSION_3 = Uint8Array.of(0xff, 0xff, 3);
const SCHEMA_EXPORT = /^concordium_(?:(event_schema|schema_function)_init_([^.]*)|schema_function_([^.]*)\.(.*))$/s;

interface Contract {
  init?: Uint8Array;
  event?: Uint8Array;
  readonly entrypoints: Map<string, Uint8Array>;
}

/** Joins what the exports of a build with the feature `build-schema` give. Each returns the address of a length and bytes. */
export function extractSchema(wasm: Uint8Array): Uint8Array {
  const instance = instantiate(wasm);
  const contracts = new Map<string, Contract>();
  for (const name of Object.keys(instance.exports)) {
    const [, kind, ownName, receiverName, entrypoint] = SCHEMA_EXPORT.exec(name) ?? [];
    const contractName = ownName ?? receiverName;
    if (contractName === undefined) continue;
    const bytes = callForBytes(instance, name);
    const contract: Contract = contracts.get(contractName) ?? { entrypoints: new Map() };
    contracts.set(contractName, contract);
    if (kind) contract[kind === "event_schema" ? "event" : "init"] = bytes;
    else contract.entrypoints.set(entrypoint, bytes);
  }
  return concatBytes([VERSION_3, encodeMap(contracts, encodeContract)]);
}

/** The schema's code calls no import, so each of them traps. */
function instantiate(wasm: Uint8Array): WasmInstance {
  const outline = outlineOf(wasm);
  const imports: Record<string, Record<string, ImportFunction>> = Object.create(null);
  for (const { module, name, index } of outline.imports.filter(({ kind }) => kind === "function")) {
    const { parameters, results } = outline.functions[index].type;
    (imports[module] ??= Object.create(null))[name] = {
      type: `${parameters.join(" ")} -> ${results.join(" ")}`.trim(),
      gas: 0,
      call: ({ trap }) => trap(`it called ${quote(name)}, which only a chain can answer`),
    } satisfies ImportFunction;
  }
  const { instance, message } = createRuntime({ imports }).load(wasm).instantiate();
  if (!instance) throw new InputError(`the build that makes the schema cannot start: ${message}`);
  return instance;
}

function callForBytes(instance: WasmInstance, name: string): Uint8Array {
  const { outcome, results, message } = instance.call(name);
  if (outcome !== "success") throw new InputError(`the schema's function ${quote(name)} failed: ${message}`);
  const [memory, at] = [instance.exports.memory as WasmMemory, (results[0] as number) >>> 0];
  return memory.read(at + 4, Buffer.from(memory.read(at, 4)).readUInt32LE());
}

function encodeContract({ init, entrypoints, event }: Contract): Uint8Array {
  return concatBytes([encodeOption(init), encodeMap(entrypoints, (bytes) => bytes), encodeOption(event)]);
}

function encodeOption(bytes: Uint8Array | undefined): Uint8Array {
  return bytes ? concatBytes([Uint8Array.of(1), bytes]) : Uint8Array.of(0);
}

function encodeMap<Value>(map: ReadonlyMap<string, Value>, encode: (value: Value) => Uint8Array): Uint8Array {
  const entries = [...map.keys()].sort().flatMap((key) => {
    const name = encodeUtf8(key);
    return [encodeLength(name.length), name, encode(map.get(key) as Value)];
  });
  return concatBytes([encodeLength(map.size), ...entries]);
}

function encodeLength(length: number): Uint8Array {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(length);
  return bytes;
}
