// The imports that turn arguments into a contract's memory, and its memory into arguments and results.
import { concatBytes, fromByteString } from "../../../common/bytes.ts";
import { quote } from "../../../common/text.ts";
import { gas, signedOf, trap } from "../../../machine/index.ts";
import { littleEndian, viewOf, withLength } from "../abi/binary.ts";
import { LIMITS, PRICES } from "../prices.ts";
import { parameterPieces, readParameters, writeParameters, type Parameter } from "./go-json.ts";
import { parseInt64, textOfBytes, toLower } from "./go-text.ts";
import type { Heap } from "./heap.ts";

const POINTER_BYTES = 4;
/** A number takes up to this many characters for each of its bytes, with its comma. */
const DIGITS_PER_BYTE = 3;
/** What a record's keys and punctuation come to in JSON. */
const RECORD_OVERHEAD = 24;

/** By type: how wide its field is, and what goes into it. */
const FIELDS = new Map<string, { width: number; read(heap: Heap, text: string): bigint | number }>([
  ["int", { width: 4, read: (_, text) => integerOf(text) }],
  ["int64", { width: 8, read: (_, text) => integerOf(text) }],
  ["string", { width: POINTER_BYTES, read: (heap, text) => heap.storeText([text]) }],
  ["int_array", { width: POINTER_BYTES, read: (heap, text) => storeArray(heap, text, 4) }],
  ["int64_array", { width: 8, read: (heap, text) => storeArray(heap, text, 8) }],
]);

/** Writes a field for each JSON argument at `target`. If `aligned`, an int64 is placed as C would place it. */
export function unmarshalJson(
  heap: Heap,
  target: number,
  json: number,
  packing: "packed" | "aligned" = "packed",
): void {
  payForJson(heap.lengthOf(json));
  const parameters = readParameters(heap.readWhole(json));
  if (!parameters) trap('the arguments are not JSON of the form {"Params":[{"type":"int","value":"1"}]}');
  const fields = parameters.map(({ type, value }) => {
    const field = FIELDS.get(toLower(type)) ?? unknownType(type);
    const isNarrowed = packing === "aligned" && toLower(type) === "int64_array";
    return { width: isNarrowed ? POINTER_BYTES : field.width, value: BigInt(field.read(heap, value)) };
  });
  const { memory } = heap;
  let address = target;
  memory.check(address, 0);
  for (const { width, value } of fields) {
    if (packing === "aligned" && width === 8) address += (address - target) % 8;
    memory.claim(address, width);
    if (width === 8) memory.view.setBigInt64(address, value, true);
    else memory.view.setInt32(address, Number(BigInt.asIntN(32, value)), true);
    address += width;
  }
}

/** The value is the two words `low` and `high`. `strings` says how much of a block counts as a string. */
export function marshalResult(
  heap: Heap,
  low: number,
  high: number,
  typeName: number,
  strings: "whole" | "text",
  succeed?: number,
): number {
  const type = readType(heap, typeName);
  let value = "";
  if (type === "int" || type === "int64") value = high === 0 ? `${low >>> 0}` : `${signedOf(low, high)}`;
  else if (type === "string") value = strings === "whole" ? heap.readWhole(low) : heap.readText(low);
  else if (type === "int_array") value = printArray(heap.peek(low), 4);
  else if (type === "int64_array") value = printArray(heap.peek(low), 8);
  payForJson(value.length);
  const pieces = parameterPieces(type, value);
  return heap.storeText(succeed === undefined ? pieces : [pieces.join("").slice(0, -1), `,"succeed":${succeed}}`]);
}

export function marshalJsonParameters(heap: Heap, records: number): number {
  const parameters = readRecords(heap, records);
  return heap.storeText([parameters.length === 0 ? '{"Params":null}' : writeParameters(parameters)]);
}

export function marshalRawParameters(heap: Heap, records: number): number {
  const parts = readRecords(heap, records).map(({ type, value }) =>
    type === "string" ? withLength(fromByteString(value)) : littleEndian(BigInt(value), type === "int" ? 4 : 8),
  );
  return heap.store(concatBytes(parts));
}

/** Each record is a pointer to the name of a type, and then a value of that type. */
function readRecords(heap: Heap, address: number): Parameter[] {
  const view = viewOf(heap.peek(address));
  const parameters: Parameter[] = [];
  let [position, size] = [0, 0];
  const take = (width: number): number => {
    if (position + width > view.byteLength) trap("the block of parameters ends in the middle of a record");
    return (position += width) - width;
  };
  while (position < view.byteLength) {
    const type = readType(heap, view.getInt32(take(POINTER_BYTES), true));
    let value: string;
    if (type === "int") value = `${view.getUint32(take(4), true)}`;
    else if (type === "int64") value = `${view.getBigInt64(take(8), true)}`;
    else value = type === "string" ? heap.readText(view.getInt32(take(POINTER_BYTES), true)) : unknownType(type);
    payForJson(RECORD_OVERHEAD + value.length);
    checkJsonSize((size += RECORD_OVERHEAD + value.length));
    parameters.push({ type, value });
  }
  return parameters;
}

function readType(heap: Heap, address: number): string {
  const name = heap.readText(address);
  payForJson(name.length);
  return toLower(name);
}

function printArray(bytes: Uint8Array, width: 4 | 8): string {
  checkJsonSize(bytes.length * DIGITS_PER_BYTE);
  gas.charge(bytes.length * PRICES.byte);
  const view = viewOf(bytes);
  const print = (at: number) => (width === 4 ? view.getUint32(at, true) : view.getBigInt64(at, true));
  return Array.from({ length: Math.floor(bytes.length / width) }, (_, index) => print(index * width)).join(",");
}

function storeArray(heap: Heap, text: string, width: 4 | 8): number {
  const values = text.split(",").map(integerOf);
  const bytes = new Uint8Array(values.length * width);
  const view = viewOf(bytes);
  values.forEach((value, index) => {
    if (width === 8) view.setBigInt64(index * width, value, true);
    else view.setInt32(index * width, Number(BigInt.asIntN(32, value)), true);
  });
  return heap.store(bytes, width);
}

function integerOf(text: string): bigint {
  return parseInt64(text) ?? trap(`the argument ${quote(textOfBytes(text))} is not a whole number of up to 64 bits`);
}

function unknownType(type: string): never {
  trap(`${quote(textOfBytes(type))} is not a type that a parameter can have`);
}

function payForJson(length: number): void {
  checkJsonSize(length);
  gas.charge(length * PRICES.marshalledByte);
}

function checkJsonSize(length: number): void {
  if (length > LIMITS.jsonBytes) trap(`the host reads and writes no JSON of more than ${LIMITS.jsonBytes} bytes`);
}
