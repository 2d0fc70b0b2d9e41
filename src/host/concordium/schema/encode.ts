import { encodeUtf8, fromHex } from "../../../common/bytes.ts";
import { InputError, messageOf } from "../../../common/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../../../common/json.ts";
import { quote, suggest } from "../../../common/text.ts";
import { tryParseAccountAddress, tryParseContractAddress } from "../address.ts";
import { counted, describeJson, describeType } from "./describe.ts";
import { asJson } from "./foreign.ts";
import { LIMITS } from "./limits.ts";
import { formatPath, type Path } from "./path.ts";
import { parseDuration, parseTimestamp } from "./time.ts";
import { maxLength, U64 } from "./types.ts";
import type { EnumType, IntegerRange, LengthSize, SchemaType, StructType } from "./types.ts";
import { Writer } from "./writer.ts";

/** Gives the address, as text, of the account or instance with this name. */
export type AddressResolver = (name: string) => string | undefined;

type Input = Json | undefined;
type PrefixedType = SchemaType & { readonly lengthSize: LengthSize };

/** No number of the longest LEB128 has more digits. */
const DECIMAL = new RegExp(`^[+-]?\\d{1,${3 * LIMITS.leb128Bytes}}$`);
const LONE_SURROGATE = /\p{Surrogate}/u;
const CONTRACT_FIELDS = new Set(["index", "subindex"]);
const NONE = { None: [] };
const NAME_FIELDS = { contractName: new Set(["contract"]), receiveName: new Set(["contract", "func"]) };

/**
 * The bytes of a JSON value. `path` names the value in messages, as `args` does in `args.to[0]`.
 * @throws InputError with the path to the part that does not fit, and the type expected there.
 */
export function encodeValue(type: SchemaType, json: unknown, path = "value", resolve?: AddressResolver): Uint8Array {
  const encoder = new Encoder(path, resolve);
  encoder.value(type, json);
  return encoder.writer.finish();
}

function wholeNumber(json: Input): bigint | undefined {
  if (typeof json === "bigint") return json;
  if (typeof json === "number") return Number.isSafeInteger(json) ? BigInt(json) : undefined;
  return typeof json === "string" && DECIMAL.test(json) ? BigInt(json) : undefined;
}

/** A field of Rust's `Option` that is set to undefined is `None`. */
function isOption(type: SchemaType): boolean {
  return type.kind === "enum" && type.byName.size === 2 && type.byName.has("None") && type.byName.has("Some");
}

function memberOf(object: JsonObject, name: string): Input {
  return Object.hasOwn(object, name) ? object[name] : undefined;
}

class Encoder {
  readonly writer: Writer;
  private readonly root: string;
  private readonly resolve: AddressResolver | undefined;
  private readonly path: Path = [];
  private values = 0;

  constructor(root: string, resolve: AddressResolver | undefined) {
    this.writer = new Writer(root);
    this.root = root;
    this.resolve = resolve;
  }

  value(type: SchemaType, given: unknown): void {
    const { writer } = this;
    const json = asJson(type, given);
    switch (type.kind) {
      case "unit":
      case "noFields":
        return;
      case "bool":
        return typeof json === "boolean" ? writer.unsigned(Number(json), 1) : this.mismatch(type, json);
      case "integer":
        return writer.integer(this.inRange(type, json, type), type.size);
      case "leb128":
        if (type.maxSize === 0) this.fail(`the schema allows this ${type.name} no bytes, so no number fits`);
        return writer.leb128(this.inRange(type, json, type), type.min < 0n);
      case "timestamp":
        return writer.integer(this.inRange(type, json, U64, parseTimestamp), 8);
      case "duration":
        return writer.integer(this.inRange(type, json, U64, parseDuration), 8);
      case "account":
        return writer.bytes(this.address(type, json, tryParseAccountAddress));
      case "contract":
        return this.contract(type, json);
      case "string":
        return this.text(type, typeof json === "string" ? json : this.mismatch(type, json));
      case "contractName":
        return this.text(type, `init_${this.nameParts(type, json, NAME_FIELDS.contractName)[0]}`);
      case "receiveName":
        return this.text(type, this.nameParts(type, json, NAME_FIELDS.receiveName).join("."));
      case "byteList":
        return this.prefixed(type, this.hex(type, json));
      case "byteArray": {
        const bytes = this.hex(type, json);
        return bytes.length === type.length ? writer.bytes(bytes) : this.wrongLength(type, bytes);
      }
      case "list":
        if (!Array.isArray(json) || json.length > maxLength(type.lengthSize)) this.mismatch(type, json);
        writer.unsigned(json.length, type.lengthSize);
        return this.items(type, json, json.length, () => type.item);
      case "array":
        return this.items(type, json, type.length, () => type.item);
      case "tuple":
        return this.items(type, json, type.items.length, (index) => type.items[index]);
      case "struct":
        return this.struct(type, json);
      case "enum":
        return this.variant(type, json);
    }
  }

  private fail(problem: string): never {
    throw new InputError(`${formatPath(this.root, this.path)}: ${problem}`);
  }

  private mismatch(type: SchemaType, json: Input, advice = ""): never {
    this.fail(`expected ${describeType(type)}, but got ${describeJson(json)}${advice}`);
  }

  private wrongLength(type: SchemaType, bytes: Uint8Array): never {
    this.fail(`expected ${describeType(type)}, but got ${counted(bytes.length, "byte")}`);
  }

  private part(step: string | number, type: SchemaType, json: Input): void {
    this.path.push(step);
    if (++this.values > LIMITS.encodedValues) this.fail(`more values than the limit of ${LIMITS.encodedValues}`);
    if (json === undefined) this.mismatch(type, json);
    this.value(type, json);
    this.path.pop();
  }

  private items(type: SchemaType, json: Input, length: number, typeAt: (index: number) => SchemaType): void {
    if (!Array.isArray(json) || json.length !== length) this.mismatch(type, json);
    for (let index = 0; index < length; index++) this.part(index, typeAt(index), json[index]);
  }

  /** An object with no keys but `names`. */
  private object(type: SchemaType, json: Input, names: ReadonlySet<string>): JsonObject {
    if (!isJsonObject(json)) this.mismatch(type, json);
    const unknown = Object.keys(json).find((key) => !names.has(key) && json[key] !== undefined);
    if (unknown !== undefined) this.fail(`there is no field ${quote(unknown)}.${suggest(unknown, names)}`);
    return json;
  }

  private struct(type: StructType, json: Input): void {
    const object = this.object(type, json, type.names);
    for (const { name, type: inner } of type.fields) {
      const isNone = Object.hasOwn(object, name) && object[name] === undefined && isOption(inner);
      this.part(name, inner, isNone ? NONE : memberOf(object, name));
    }
  }

  private variant(type: EnumType, json: Input): void {
    const written = isJsonObject(json) ? Object.entries(json) : [];
    const entries = written.length > 1 ? written.filter(([, fields]) => fields !== undefined) : written;
    if (entries.length !== 1) this.mismatch(type, json);
    const [[name, fields]] = entries;
    const variant = type.byName.get(name);
    if (!variant) this.fail(`there is no variant ${quote(name)}.${suggest(name, type.byName.keys())}`);
    this.writer.unsigned(variant.tag, type.tagSize);
    this.part(name, variant.fields, variant.fields.kind === "noFields" ? (fields ?? []) : fields);
  }

  private inRange(type: SchemaType, json: Input, range: IntegerRange, parse?: (text: string) => bigint | undefined) {
    const value = wholeNumber(json) ?? (typeof json === "string" ? parse?.(json) : undefined);
    if (value !== undefined && value >= range.min && value <= range.max) return value;
    const rounded = value === undefined && Number.isInteger(json) && range.max > Number.MAX_SAFE_INTEGER;
    return this.mismatch(type, json, rounded ? ", which may have been rounded: give its digits in a string" : "");
  }

  private address<Address>(type: SchemaType, json: Input, parse: (text: string) => Address | undefined): Address {
    if (typeof json !== "string") this.mismatch(type, json);
    const address = parse(json) ?? parse(this.resolve?.(json) ?? "");
    const holder = type.kind === "account" ? "account" : "instance";
    return address ?? this.mismatch(type, json, this.resolve ? `, and no ${holder} has that name` : "");
  }

  private contract(type: SchemaType, json: Input): void {
    const { index, subindex } = isJsonObject(json)
      ? this.object(type, json, CONTRACT_FIELDS)
      : this.address(type, json, tryParseContractAddress);
    this.part("index", U64, index);
    this.part("subindex", U64, subindex ?? 0);
  }

  /** A name that the chain would refuse is let through, so that a contract can be tested with it. */
  private nameParts(type: SchemaType, json: Input, names: ReadonlySet<string>): string[] {
    const object = this.object(type, json, names);
    return [...names].map((name) => {
      const part = object[name];
      return typeof part === "string" ? part : this.mismatch(type, json, `: ${quote(name)} must be text`);
    });
  }

  private text(type: PrefixedType, text: string): void {
    if (LONE_SURROGATE.test(text)) this.fail("the text has half of a surrogate pair, which UTF-8 cannot hold");
    this.prefixed(type, encodeUtf8(text));
  }

  private hex(type: SchemaType, json: Input): Uint8Array {
    if (typeof json !== "string") this.mismatch(type, json);
    try {
      return fromHex(json);
    } catch (error) {
      this.mismatch(type, json, `: ${messageOf(error)}`);
    }
  }

  private prefixed(type: PrefixedType, bytes: Uint8Array): void {
    if (bytes.length > maxLength(type.lengthSize)) this.wrongLength(type, bytes);
    this.writer.unsigned(bytes.length, type.lengthSize);
    this.writer.bytes(bytes);
  }
}
