// Writes Wasm's binary format for tests, since Wasm text cannot hold every module that they need.
import { operatorNamed, type OperatorName, type ValueType } from "../src/decode/index.ts";
import { signedOf } from "../src/machine/index.ts";

/** Bytes, nested as deeply as is handy. */
export type Code = number | readonly Code[];

export const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, funcref: 0x70, externref: 0x6f } as const;
export const KIND_CODES = { function: 0, table: 1, memory: 2, global: 3 } as const;
/** The type of a block without parameters or results. */
export const NO_TYPE = 0x40;

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

export function unsigned(value: number): Code {
  return value >>> 7 === 0 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: bigint): Code {
  const low = Number(value & 0x7fn);
  return value >= -64n && value < 64n ? low : [low | 0x80, signed(value >> 7n)];
}

export function littleEndian(value: number | bigint, width: number): number[] {
  return Array.from({ length: width }, (_, place) => Number((BigInt(value) >> BigInt(8 * place)) & 0xffn));
}

export const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];
export const sized = (code: Code): Code => vector(flatten(code));
export const text = (name: string): Code => vector([...new TextEncoder().encode(name)]);
export const section = (id: number, ...content: Code[]): Code => [id, sized(content)];
export const moduleOf = (...sections: Code[]): Uint8Array => Uint8Array.from(flatten([HEADER, sections]));

/** Generators put names together as they run, so an unknown one throws then. */
export function op(name: string, ...immediates: number[]): Code {
  const { code } = operatorNamed(name as OperatorName);
  return [code > 0xff ? [0xfc, code & 0xff] : code, immediates.map(unsigned)];
}

/** A float is given as its bits. Of a reference type it writes null. */
export function constant(type: ValueType, value: number | bigint): Code {
  if (type === "funcref" || type === "externref") return op("ref.null", TYPE_CODES[type]);
  const width = type === "i32" || type === "f32" ? 32 : 64;
  const bits = BigInt.asIntN(width, BigInt(value));
  return [op(`${type}.const`), type.startsWith("f") ? littleEndian(bits, width / 8) : signed(bits)];
}

/** Collects the same pieces one after another, for generators that write as they choose. */
export class Encoder {
  readonly bytes: number[] = [];

  add(code: Code): this {
    flatten(code, this.bytes);
    return this;
  }

  raw(bytes: ArrayLike<number>, start = 0, end = bytes.length): this {
    for (let index = start; index < end; index++) this.bytes.push(bytes[index]);
    return this;
  }

  unsigned(value: number): this {
    return this.add(unsigned(value));
  }

  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).raw(bytes);
  }

  name(name: string): this {
    return this.add(text(name));
  }

  vector<Item>(items: readonly Item[], write: (item: Item, index: number) => void): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }

  /** A section that is a vector. It is left out if there are no items. */
  section<Item>(id: number, items: readonly Item[], write: (out: Encoder, item: Item, index: number) => void): this {
    if (items.length === 0) return this;
    const content = new Encoder();
    return this.add(id).sized(content.vector(items, (item, index) => write(content, item, index)).bytes);
  }

  op(name: string, ...immediates: number[]): this {
    return this.add(op(name, ...immediates));
  }

  i32(value: number): this {
    return this.add(constant("i32", value | 0));
  }

  /** Takes the value as words. */
  constant(type: ValueType, [low, high]: readonly number[]): this {
    return this.add(constant(type, signedOf(low, high)));
  }
}
