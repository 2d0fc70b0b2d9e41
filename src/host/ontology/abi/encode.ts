// The four ways in which values reach a contract.
import { concatBytes, encodeUtf8, fromByteString, fromHex } from "../../../common/bytes.ts";
import { writeParameters } from "../legacy/go-json.ts";
import { bytesOfText } from "../legacy/go-text.ts";
import type { DirectArgument } from "../transactions.ts";
import { encodeCount, withLength } from "./binary.ts";
import type { Value } from "./values.ts";

/** Takes the name or the address of an account or instance, and gives the address. Throws InputError. */
export type ResolveAddress = (text: string) => string;

const HASH_BYTES = 32;

const int = (value: Value): Uint8Array => value.integer(4, "either");
const int64 = (value: Value): Uint8Array => value.integer(8, "either");
const float = (value: Value): Uint8Array => value.float(4);
const double = (value: Value): Uint8Array => value.float(8);
const utf8 = (value: Value): Uint8Array => encodeUtf8(value.text());
const prefixedText = (value: Value): Uint8Array => withLength(utf8(value));

const RAW = { int, int64, string: prefixedText };
const MESSAGE = { int, int64, float, double, string: utf8 };

const arrayOf =
  (type: string, width: number, encode: (item: Value) => Uint8Array) =>
  (value: Value): DirectArgument => ({ kind: "block", bytes: concatBytes(value.items(type).map(encode)), width });

const DIRECT: Record<string, (value: Value) => DirectArgument> = {
  int: (value) => ({ kind: "integer", bytes: int(value) }),
  int64: (value) => ({ kind: "integer", bytes: int64(value) }),
  float: (value) => ({ kind: "f32", bytes: float(value) }),
  double: (value) => ({ kind: "f64", bytes: double(value) }),
  string: (value) => ({ kind: "block", bytes: utf8(value), width: 1 }),
  int_array: arrayOf("int", 4, int),
  int64_array: arrayOf("int64", 8, int64),
  float_array: arrayOf("float", 4, float),
  double_array: arrayOf("double", 8, double),
  struct: (value) => ({ kind: "struct", fields: encodeDirect(value.members()) }),
};

/** The integers of today's interface. The node's own tools write every `int` in 128 bits. */
export const SINK_INTEGERS: Readonly<Record<string, { width: number; sign: "signed" | "unsigned" }>> = {
  u8: { width: 1, sign: "unsigned" },
  u16: { width: 2, sign: "unsigned" },
  u32: { width: 4, sign: "unsigned" },
  u64: { width: 8, sign: "unsigned" },
  u128: { width: 16, sign: "unsigned" },
  i128: { width: 16, sign: "signed" },
  int: { width: 16, sign: "signed" },
  int64: { width: 16, sign: "signed" },
};

type SinkEncoder = (value: Value, resolve: ResolveAddress) => Uint8Array;

const SINK: Record<string, SinkEncoder> = {
  ...Object.fromEntries(
    Object.entries(SINK_INTEGERS).map(([type, { width, sign }]) => [
      type,
      (value: Value) => value.integer(width, sign),
    ]),
  ),
  string: prefixedText,
  bytes: (value) => withLength(value.bytes()),
  bool: (value) => Uint8Array.of(Number(value.boolean())),
  address(value, resolve) {
    const text = value.text();
    return fromHex(value.attempt(() => resolve(text)));
  },
  h256: (value) => (value.bytes().length === HASH_BYTES ? value.bytes() : value.fail(`a hash has ${HASH_BYTES} bytes`)),
  list: (value, resolve) => sinkList(value.members(), resolve),
  int_array: (value, resolve) => sinkList(value.items("int"), resolve),
  int64_array: (value, resolve) => sinkList(value.items("int64"), resolve),
};

/** Types and numbers go as they are written, since judging them is up to the contract's call of the VM. */
export function encodeJson(values: readonly Value[]): Uint8Array {
  return fromByteString(
    writeParameters(values.map((each) => ({ type: bytesOfText(each.type), value: bytesOfText(each.text()) }))),
  );
}

export function encodeRaw(values: readonly Value[]): Uint8Array {
  return concatBytes(values.map((value) => value.lookUp(RAW)(value)));
}

export function encodeMessage(values: readonly Value[]): Uint8Array {
  return concatBytes(values.map((value) => value.lookUp(MESSAGE)(value)));
}

export function encodeDirect(values: readonly Value[]): DirectArgument[] {
  return values.map((value) => value.lookUp(DIRECT)(value));
}

/** As ontio-std's `Sink` writes the method's name, if there is one, and then the values. */
export function encodeSink(method: string, values: readonly Value[], resolve: ResolveAddress): Uint8Array {
  const parts = values.map((value) => value.lookUp(SINK)(value, resolve));
  return concatBytes(method === "" ? parts : [withLength(encodeUtf8(method)), ...parts]);
}

function sinkList(items: readonly Value[], resolve: ResolveAddress): Uint8Array {
  return concatBytes([encodeCount(items.length), encodeSink("", items, resolve)]);
}
