// Reads `args` as callers write them.
import { fromHex } from "../../../common/bytes.ts";
import { InputError, messageOf } from "../../../common/errors.ts";
import { isJsonObject } from "../../../common/json.ts";
import { quote, suggest } from "../../../common/text.ts";
import { littleEndian } from "./binary.ts";

const DEEPEST_LIST = 32;

/** One `{ type, value }`, with its place for messages. */
export class Value {
  constructor(
    readonly type: string,
    readonly value: unknown,
    private readonly path: string,
    private readonly depth = 0,
  ) {}

  /** The entry of a table for this type, which may be in any case. */
  lookUp<Entry>(table: Readonly<Record<string, Entry>>): Entry {
    const type = this.type.toLowerCase();
    if (Object.hasOwn(table, type)) return table[type];
    this.fail(`there is no type ${quote(this.type)} here.${suggest(this.type, Object.keys(table))}`);
  }

  /** A list is joined with commas. */
  text(): string {
    return Array.isArray(this.value)
      ? this.items(this.type)
          .map((item) => item.scalar())
          .join(",")
      : this.scalar();
  }

  /** `either` takes what fits as signed or as unsigned, since an `int` result prints unsigned. */
  integer(width: number, sign: "signed" | "unsigned" | "either"): Uint8Array {
    const text = this.scalar();
    const half = 1n << BigInt(8 * width - 1);
    const [least, most] = [sign === "unsigned" ? 0n : -half, (sign === "signed" ? half : 2n * half) - 1n];
    const value = /^[+-]?\d{1,80}$/.test(text) ? BigInt(text) : undefined;
    if (value !== undefined && value >= least && value <= most) return littleEndian(value, width);
    this.fail(`${quote(text)} is not a whole number from ${least} to ${most}`);
  }

  float(width: 4 | 8): Uint8Array {
    const text = this.scalar();
    const value = typeof this.value === "number" ? this.value : Number(text);
    if (text.trim() === "" || (Number.isNaN(value) && text !== "NaN")) this.fail(`${quote(text)} is not a number`);
    const view = new DataView(new ArrayBuffer(width));
    if (width === 4) view.setFloat32(0, value, true);
    else view.setFloat64(0, value, true);
    return new Uint8Array(view.buffer);
  }

  boolean(): boolean {
    const text = this.scalar();
    return text === "true" || (text !== "false" && this.fail(`${quote(text)} is neither true nor false`));
  }

  bytes(): Uint8Array {
    if (this.value instanceof Uint8Array) return this.value;
    const text = this.scalar();
    return this.attempt(() => fromHex(text));
  }

  /** The elements of an array, which is a list or text with commas. */
  items(type: string): Value[] {
    const items = Array.isArray(this.value) ? this.value : this.value === "" ? [] : this.scalar().split(",");
    return items.map((item, index) => new Value(type, item, `${this.path}.value[${index}]`));
  }

  /** The members of a list or a struct, each with a type of its own. */
  members(): Value[] {
    if (this.depth >= DEEPEST_LIST) this.fail(`nested deeper than the limit of ${DEEPEST_LIST}`);
    return readList(this.value, `${this.path}.value`, [], this.depth + 1);
  }

  /** Puts this value's place before the message of an InputError. */
  attempt<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError) this.fail(messageOf(error));
      throw error;
    }
  }

  fail(problem: string): never {
    throw new InputError(`${this.path}: ${problem}`);
  }

  private scalar(): string {
    const { value } = this;
    if (typeof value === "string") return value;
    if (value instanceof Date) this.fail("Ontology's ABI has no type for a time. Give its seconds as a number");
    const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value) && !/^(float|double)/i.test(this.type);
    if (isRounded) this.fail(`${value as number} may have been rounded. Write it as a string`);
    if (["number", "bigint", "boolean"].includes(typeof value)) return String(value);
    this.fail("the value must be a string, a number or a boolean");
  }
}

/** `types` are those that an ABI gives. With them, a value may stand by itself. */
export function readValues(args: unknown, path: string, types: readonly string[] = []): Value[] {
  return readList(isJsonObject(args) && Object.hasOwn(args, "Params") ? args.Params : args, path, types, 0);
}

function readList(list: unknown, path: string, types: readonly string[], depth: number): Value[] {
  if (!Array.isArray(list)) throw new InputError(`${path} must be a list of { "type": ..., "value": ... }`);
  return Array.from(list, (item: unknown, index) => {
    const place = `${path}[${index}]`;
    if (isJsonObject(item) && typeof item.type === "string") return new Value(item.type, item.value, place, depth);
    if (index < types.length) return new Value(types[index], item, place, depth);
    throw new InputError(`${place} must have a type and a value, such as { "type": "int", "value": "1" }`);
  });
}
