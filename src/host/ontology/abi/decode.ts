// The JSON forms of what contracts are given, return and announce. Each gives undefined for bytes that do not fit.
import { base64 } from "@scure/base";
import { decodeUtf8, decodeUtf8Leniently, toByteString, toHex } from "../../../common/bytes.ts";
import { isJsonObject, MAX_JSON_DEPTH, type Json } from "../../../common/json.ts";
import type { ValueType } from "../../../decode/index.ts";
import { ADDRESS_BYTES, toBase58 } from "../address.ts";
import { readParameters } from "../legacy/go-json.ts";
import { textOfBytes } from "../legacy/go-text.ts";
import type { Abi } from "./abi-file.ts";
import { findPrefixed, fromLittleEndian, viewOf } from "./binary.ts";
import { SINK_INTEGERS } from "./encode.ts";

const EVENT_PREFIX = "evt\0";

/** The name that `args` and results have for each of Wasm's numbers. */
export const NUMBER_TYPES: Readonly<Partial<Record<ValueType, string>>> = {
  i32: "int",
  i64: "int64",
  f32: "float",
  f64: "double",
};

class Misfit extends Error {}

/** Reads bytes in order, and throws Misfit where they run out. */
class Source {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  take(length: number): Uint8Array {
    if (this.position + length > this.bytes.length) throw new Misfit();
    return this.bytes.subarray(this.position, (this.position += length));
  }

  prefixed(): Uint8Array {
    const found = findPrefixed(this.bytes, this.position);
    if (!found) throw new Misfit();
    this.position = found.start;
    return this.take(found.end - found.start);
  }

  count(): number {
    return Number(fromLittleEndian(this.take(4)));
  }

  /** In decimal. */
  integer(width: number, sign: "signed" | "unsigned"): string {
    const value = fromLittleEndian(this.take(width));
    return `${sign === "signed" ? BigInt.asIntN(8 * width, value) : value}`;
  }

  boolean(): boolean {
    const [byte] = this.take(1);
    if (byte > 1) throw new Misfit();
    return byte === 1;
  }

  end(): void {
    if (this.position < this.bytes.length) throw new Misfit();
  }
}

const SINK_READERS = new Map<string, (source: Source) => Json>([
  ...Object.entries(SINK_INTEGERS).map(
    ([type, { width, sign }]) => [type, (source: Source) => source.integer(width, sign)] as const,
  ),
  ["string", (source) => decodeUtf8Leniently(source.prefixed())],
  ["bytes", (source) => toHex(source.prefixed())],
  ["bool", (source) => source.boolean()],
  ["address", (source) => toHex(source.take(ADDRESS_BYTES))],
  ["h256", (source) => toHex(source.take(32))],
]);

/** By the tag before each value of an event. They give what the node shows. */
const EVENT_READERS: Readonly<Record<number, (source: Source, depth: number) => Json>> = {
  0x00: (source) => toHex(source.take(source.count())),
  0x01: (source) => textOfBytes(toByteString(source.take(source.count()))),
  0x02: (source) => toBase58(source.take(ADDRESS_BYTES)),
  0x03: (source) => source.boolean(),
  0x04: (source) => source.integer(16, "signed"),
  0x05: (source) => toHex(source.take(32).slice().reverse()),
  0x10(source, depth) {
    const items: Json[] = [];
    for (let left = source.count(); left > 0; left--) items.push(readEventValue(source, depth + 1));
    return items;
  },
};

export function decodeJsonResult(bytes: Uint8Array): Json | undefined {
  try {
    const json: unknown = JSON.parse(decodeUtf8(bytes) ?? "");
    if (!isJsonObject(json) || typeof json.type !== "string" || typeof json.value !== "string") return undefined;
    const { type, value, succeed } = json;
    return typeof succeed === "number" ? { type, value, succeed } : { type, value };
  } catch {
    return undefined;
  }
}

export function decodeJsonArguments(bytes: Uint8Array): Json | undefined {
  return readParameters(toByteString(bytes))?.map(({ type, value }) => ({
    type: textOfBytes(type),
    value: textOfBytes(value),
  }));
}

export function decodeDirectResult(bytes: Uint8Array, result: ValueType | undefined): Json | undefined {
  const type = result && NUMBER_TYPES[result];
  if (!type) return undefined;
  return reading(bytes, (source) => {
    if (result === "f32") return { type, value: printFloat(viewOf(source.take(4)).getFloat32(0, true)) };
    if (result === "f64") return { type, value: printFloat(viewOf(source.take(8)).getFloat64(0, true)) };
    return { type, value: source.integer(bytes.length, "signed") };
  });
}

export function decodeSinkResult(bytes: Uint8Array, type: string | undefined): Json | undefined {
  return reading(bytes, (source) => {
    const value = readSinkValue(source, type);
    source.end();
    return value;
  });
}

/** Input names its method, so this needs no more than the ABI. */
export function decodeSinkArguments(bytes: Uint8Array, abi: Abi | undefined): Json | undefined {
  return reading(bytes, (source) => {
    const method = abi?.get(decodeUtf8Leniently(source.prefixed()));
    const values = method?.parameters.map((type) => ({ type, value: readSinkValue(source, type) }));
    source.end();
    return values;
  });
}

/** As ontio-std's `EventBuilder` writes one. The node shows any other bytes in Base64 (`DeserializeNotify`). */
export function decodeEvent(bytes: Uint8Array): Json {
  const value = reading(bytes, (source) =>
    toByteString(source.take(EVENT_PREFIX.length)) === EVENT_PREFIX ? readEventValue(source, 0) : undefined,
  );
  return value ?? base64.encode(bytes);
}

function printFloat(value: number): string {
  return Object.is(value, -0) ? "-0" : `${value}`;
}

function readSinkValue(source: Source, type: string | undefined): Json {
  const read = SINK_READERS.get(type ?? "");
  if (!read) throw new Misfit();
  return read(source);
}

function readEventValue(source: Source, depth: number): Json {
  const read = EVENT_READERS[source.take(1)[0]];
  if (!read || depth >= MAX_JSON_DEPTH) throw new Misfit();
  return read(source, depth);
}

function reading<Result>(bytes: Uint8Array, read: (source: Source) => Result): Result | undefined {
  try {
    return read(new Source(bytes));
  } catch (error) {
    if (error instanceof Misfit) return undefined;
    throw error;
  }
}
