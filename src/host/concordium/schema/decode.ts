import { toHex } from "../../../common/bytes.ts";
import { type Json, type JsonObject, setMember } from "../../../common/json.ts";
import { quote } from "../../../common/text.ts";
import { ACCOUNT_ADDRESS_LENGTH, formatAccountAddress } from "../address.ts";
import { LIMITS } from "./limits.ts";
import { formatPath, type Path } from "./path.ts";
import { Reader } from "./reader.ts";
import { formatDuration, formatTimestamp } from "./time.ts";
import { U64 } from "./types.ts";
import type { EnumType, IntegerType, Leb128Type, LengthSize, SchemaType, StructType } from "./types.ts";

const FUNCTION_NAME = /^[!-~]{0,100}$/;
const INIT_NAME = /^init_([^.]*)$/;
const RECEIVE_NAME = /^([^.]*)\.(.*)$/;

/**
 * The JSON form of bytes. Those after the value are ignored, as Concordium's tools do.
 * @throws InputError if they are no value of the type. `path` names the value in the message.
 */
export function decodeValue(type: SchemaType, bytes: Uint8Array, path = "value"): Json {
  return new Decoder(bytes, path).value(type);
}

class Decoder {
  private readonly path: Path = [];
  private readonly reader: Reader;
  private readonly maxValues: number;
  private values = 0;

  constructor(bytes: Uint8Array, root: string) {
    this.reader = new Reader(bytes, () => formatPath(root, this.path));
    this.maxValues = LIMITS.freeValues + LIMITS.valuesPerByte * bytes.length;
  }

  value(type: SchemaType): Json {
    const { reader } = this;
    switch (type.kind) {
      case "unit":
        return null;
      case "noFields":
        return [];
      case "bool":
        return reader.choice([false, true], "a Bool");
      case "integer":
        return this.integer(type);
      case "leb128":
        return this.leb128(type).toString();
      case "account":
        return formatAccountAddress(reader.bytes(ACCOUNT_ADDRESS_LENGTH, "an AccountAddress"));
      case "contract":
        return { index: this.member("index", U64), subindex: this.member("subindex", U64) };
      case "timestamp":
        return formatTimestamp(reader.bigUnsigned(8, "a Timestamp"));
      case "duration":
        return formatDuration(reader.bigUnsigned(8, "a Duration"));
      case "string":
        return reader.text(type.lengthSize, "a String");
      case "byteList":
        return toHex(reader.bytes(reader.unsigned(type.lengthSize, "a ByteList"), "a ByteList"));
      case "byteArray":
        return toHex(reader.bytes(type.length, "a ByteArray"));
      case "contractName":
        return { contract: this.functionName(type.lengthSize, INIT_NAME, "a ContractName")[1] };
      case "receiveName": {
        const [, contract, func] = this.functionName(type.lengthSize, RECEIVE_NAME, "a ReceiveName");
        return { contract, func };
      }
      case "list":
        return this.items(reader.unsigned(type.lengthSize, `the length of a ${type.name}`), () => type.item);
      case "array":
        return this.items(type.length, () => type.item);
      case "tuple":
        return this.items(type.items.length, (index) => type.items[index]);
      case "struct":
        return this.struct(type);
      case "enum":
        return this.variant(type);
    }
  }

  private count(values: number): void {
    this.values += values;
    if (this.values <= this.maxValues) return;
    this.reader.fail(`these bytes would decode to more than their limit of ${this.maxValues} values`);
  }

  private part(step: string | number, type: SchemaType): Json {
    this.path.push(step);
    const value = this.value(type);
    this.path.pop();
    return value;
  }

  private member(name: string, type: SchemaType): Json {
    this.count(1 + Math.floor(name.length / LIMITS.nameCharactersPerValue));
    return this.part(name, type);
  }

  private items(length: number, typeAt: (index: number) => SchemaType): Json[] {
    this.count(length);
    const items: Json[] = [];
    for (let index = 0; index < length; index++) items.push(this.part(index, typeAt(index)));
    return items;
  }

  private struct({ fields }: StructType): JsonObject {
    const object: JsonObject = {};
    for (const { name, type } of fields) setMember(object, name, this.member(name, type));
    return object;
  }

  private variant({ tagSize, byTag }: EnumType): JsonObject {
    const { reader } = this;
    const tag = reader.unsigned(tagSize, "the tag of an Enum");
    const { name, fields } = byTag.get(tag) ?? reader.fail(`no variant has the tag ${tag}`, reader.offset - tagSize);
    return { [name]: this.member(name, fields) };
  }

  private integer({ name, size, min, form }: IntegerType): Json {
    if (size <= 4) {
      const value = this.reader.unsigned(size, name);
      const unused = 32 - 8 * size;
      return min < 0n ? (value << unused) >> unused : value;
    }
    const unsigned = this.reader.bigUnsigned(size, name);
    const value = min < 0n ? BigInt.asIntN(8 * size, unsigned) : unsigned;
    if (form === "string") return value.toString();
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }

  private leb128({ name, maxSize, min }: Leb128Type): bigint {
    let value = 0n;
    for (let size = 1; size <= maxSize; size++) {
      const byte = this.reader.unsigned(1, name);
      value |= BigInt(byte & 0x7f) << BigInt(7 * (size - 1));
      if (byte < 0x80) return min < 0n ? BigInt.asIntN(7 * size, value) : value;
    }
    return this.reader.fail(`${name} is longer than its limit of ${maxSize} bytes`, this.reader.offset - maxSize);
  }

  private functionName(lengthSize: LengthSize, parts: RegExp, what: string): string[] {
    const start = this.reader.offset;
    const name = this.reader.text(lengthSize, what);
    return (FUNCTION_NAME.test(name) && parts.exec(name)) || this.reader.fail(`${quote(name)} is not ${what}`, start);
  }
}
