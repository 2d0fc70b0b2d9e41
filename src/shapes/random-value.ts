import { base64, hex } from "@scure/base";
import type { AddressShape, BytesShape, Field, IntegerShape, ListShape, Shape } from "../chain/index.ts";
import { encodeUtf8 } from "../common/bytes.ts";
import { InputError } from "../common/errors.ts";
import { type Json, type JsonObject, stringifyJson } from "../common/json.ts";
import { leastSize, memberSize } from "./least-size.ts";
import type { Random } from "./random.ts";

/** What is known of the chain under test. */
export interface KnownValues {
  /** These two hold addresses or names. */
  readonly accounts?: readonly string[];
  readonly contracts?: readonly string[];
  /** If it is set, no other address is used. */
  readonly isComplete?: boolean;
  /** Offers a value that has been seen, for a number, text or bytes in a field of this name. */
  recall?(shape: Shape, field: string): Json | undefined;
}

/** In the units of `leastSize`: the largest value that a shape may demand, and how far past its least a value grows. */
const MAX_SIZE = 2 ** 18;
const SPARE_SIZE = 1024;

const CODECS = { hex, base64 };
const EDGE_LENGTHS = [16, 31, 32, 33, 64, 127, 128, 255, 256];
/** Bytes often hold a number, an address or a hash. */
const USUAL_BYTE_LENGTHS = [0, 1, 2, 4, 8, 8, 16, 20, 32];
const RECALLED: readonly Shape["kind"][] = ["any", "integer", "text", "bytes", "formatted"];
const EDGE_BITS = [7, 8, 15, 16, 31, 32, 53, 63, 64, 127, 128];
const CHARACTERS = [...'abcXYZ019 _-./:"\\\n\0é€😀'];
const WORDS = ["", "a", "b", "0", "key"];
const ANY_VALUES: readonly Json[] = [null, true, false, 0, 1, -1, "", "a"];

/**
 * A value of the shape, leaning to the edges of each range and to known addresses. Small values recur, so that one
 * call finds the keys that another made.
 * @throws InputError if the shape has no value within the size limit.
 */
export function randomValue(shape: Shape, random: Random, known: KnownValues = {}, field = ""): Json {
  if (leastSize(shape) > MAX_SIZE) {
    throw new InputError(`cannot make a random value: the type has none within the limit of ${MAX_SIZE} parts`);
  }
  return new ValueMaker(random, known, field).value(shape);
}

class ValueMaker {
  private readonly random: Random;
  private readonly known: KnownValues;
  private readonly smallestOptions = new Map<Shape, number>();
  private spare = SPARE_SIZE;

  constructor(
    random: Random,
    known: KnownValues,
    private field: string,
  ) {
    this.random = random;
    this.known = known;
  }

  value(shape: Shape): Json {
    const { recall } = this.known;
    const seen =
      recall && RECALLED.includes(shape.kind) && !this.random.oneIn(3) ? recall(shape, this.field) : undefined;
    if (seen !== undefined) return shape.kind === "integer" ? integerJson(BigInt(seen as string), shape) : seen;
    switch (shape.kind) {
      case "any":
        return this.random.pick(ANY_VALUES);
      case "boolean":
        return this.random.oneIn(2);
      case "constant":
        return shape.value;
      case "integer":
        return integerJson(this.integer(shape), shape);
      case "text":
        return this.text(shape.maxBytes);
      case "bytes":
        return this.bytes(shape);
      case "formatted":
        return this.random.pick(shape.examples);
      case "account":
        return this.address(shape, this.known.accounts);
      case "contract":
        return this.address(shape, this.known.contracts);
      case "list":
        return this.list(shape);
      case "tuple":
        return shape.items.map((item) => this.value(item));
      case "record":
        return this.record(shape.fields);
      case "dictionary": {
        const length = this.length(0, WORDS.length, leastSize(shape.value));
        return Object.fromEntries(Array.from({ length }, () => [this.random.pick(WORDS), this.value(shape.value)]));
      }
      case "variants":
        return this.record([this.choose(shape, shape.variants, memberSize)]);
      case "oneOf":
        return this.value(this.choose(shape, shape.options, leastSize));
    }
  }

  private afford(size: number): boolean {
    if (size > this.spare) return false;
    this.spare -= size;
    return true;
  }

  private choose<Option>(shape: Shape, options: readonly Option[], sizeOf: (option: Option) => number): Option {
    const extraOf = (option: Option): number => 1 + sizeOf(option) - leastSize(shape);
    const wanted = this.random.pick(options);
    if (this.afford(extraOf(wanted))) return wanted;
    const smallest = this.smallestOptions.get(shape) ?? options.findIndex((option) => extraOf(option) === 0);
    this.smallestOptions.set(shape, smallest);
    return options[smallest];
  }

  private length(min: number, max: number, itemSize: number): number {
    const wanted = this.random.oneIn(12) ? this.random.pick(EDGE_LENGTHS) : this.random.pick([0, 1, 1, 1, 2, 3, 4]);
    const extra = Math.min(wanted, max - min, Math.floor(this.spare / itemSize));
    if (extra > 0) this.spare -= extra * itemSize;
    return min + extra;
  }

  private integer({ min, max }: IntegerShape): bigint {
    const { random } = this;
    const sign = min < 0n && random.oneIn(3) ? -1n : 1n;
    const width = (max - min).toString(2).length;
    const candidate = random.pick([
      () => sign * BigInt(random.below(3)),
      () => sign * BigInt(random.below(101)),
      () => random.pick([min, min + 1n, max - 1n, max, max]),
      () => sign * (1n << BigInt(random.pick(EDGE_BITS))) + BigInt(random.below(3) - 1),
      () => sign * random.bits(random.below(width + 1)),
    ])();
    return candidate >= min && candidate <= max ? candidate : min + (random.bits(width) % (max - min + 1n));
  }

  private text(maxBytes: number): string {
    const word = this.random.pick(WORDS);
    if (word.length <= maxBytes && this.random.oneIn(2)) return word;
    let text = "";
    for (let room = this.length(0, maxBytes, 1); room > 0;) {
      const character = this.random.pick(CHARACTERS);
      const size = encodeUtf8(character).length;
      text += size <= room ? character : "a";
      room -= size <= room ? size : 1;
    }
    return text;
  }

  private bytes({ minLength, maxLength, encoding = "hex" }: BytesShape): string {
    const usual = this.random.oneIn(2) ? this.random.pick(USUAL_BYTE_LENGTHS) : -1;
    const isUsual = usual >= minLength && usual <= maxLength && this.afford(usual - minLength);
    const bytes = new Uint8Array(isUsual ? usual : this.length(minLength, maxLength, 1));
    if (this.random.oneIn(3)) return CODECS[encoding].encode(bytes.map(() => this.random.below(256)));
    if (this.random.oneIn(4)) bytes.fill(0xff);
    else bytes.fill(this.random.below(3), 0, 1);
    return CODECS[encoding].encode(bytes);
  }

  private address({ examples }: AddressShape, known: readonly string[] = []): string {
    return this.random.pick(known.length > 0 && (this.known.isComplete || !this.random.oneIn(8)) ? known : examples);
  }

  private list({ item, minLength, maxLength, distinct }: ListShape): Json[] {
    const length = this.length(minLength, maxLength, maxLength === 0 ? 1 : leastSize(item));
    const items: Json[] = [];
    while (items.length < length) items.push(this.value(item));
    if (!distinct) return items;
    const keyOf = (value: Json): Json => (distinct === "keys" && Array.isArray(value) ? value[0] : value);
    const unique = [...new Map(items.map((value) => [stringifyJson(keyOf(value)), value])).values()];
    return unique.length >= minLength ? unique : items;
  }

  private record(fields: readonly Field[]): JsonObject {
    const present = fields.filter(
      (field) => !field.optional || (this.random.oneIn(2) && this.afford(memberSize(field))),
    );
    return Object.fromEntries(present.map((field) => [(this.field = field.name), this.value(field.shape)]));
  }
}

function integerJson(value: bigint, { form }: IntegerShape): Json {
  if (form === "string") return value.toString();
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
