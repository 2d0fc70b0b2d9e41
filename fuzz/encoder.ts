import { operatorNamed, type OperatorName, type ValueType } from "../src/decode/index.ts";

export const TYPE_CODES: Readonly<Record<ValueType, number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
  funcref: 0x70,
  externref: 0x6f,
};

export const KIND_CODES = { function: 0, table: 1, memory: 2, global: 3 } as const;
export const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** Writes the binary format. */
export class Encoder {
  readonly bytes: number[] = [];

  byte(value: number): this {
    this.bytes.push(value);
    return this;
  }

  raw(bytes: ArrayLike<number>, start = 0, end = bytes.length): this {
    for (let index = start; index < end; index++) this.bytes.push(bytes[index]);
    return this;
  }

  unsigned(value: number): this {
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  signed(low: number, high = low >> 31): this {
    for (;;) {
      const part = low & 0x7f;
      low = (low >>> 7) | (high << 25);
      high >>= 7;
      const sign = part & 0x40 ? -1 : 0;
      if (low === sign && high === sign) return this.byte(part);
      this.byte(part | 0x80);
    }
  }

  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).raw(bytes);
  }

  name(text: string): this {
    return this.sized(Buffer.from(text));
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
    return this.byte(id).sized(content.vector(items, (item, index) => write(content, item, index)).bytes);
  }

  op(name: string, ...immediates: number[]): this {
    const { code } = operatorNamed(name as OperatorName);
    if (code > 0xff) this.byte(0xfc);
    this.byte(code & 0xff);
    for (const immediate of immediates) this.unsigned(immediate);
    return this;
  }

  i32(value: number): this {
    return this.op("i32.const").signed(value | 0);
  }

  /** A number from its words. Of a reference type it writes null. */
  constant(type: ValueType, [low, high]: readonly number[]): this {
    if (type === "i32") return this.i32(low);
    if (type === "i64") return this.op("i64.const").signed(low | 0, high | 0);
    if (type === "f32") return this.op("f32.const").word(low);
    if (type === "f64") return this.op("f64.const").word(low).word(high);
    return this.op("ref.null", TYPE_CODES[type]);
  }

  private word(value: number): this {
    for (let shift = 0; shift < 32; shift += 8) this.byte((value >>> shift) & 0xff);
    return this;
  }
}
