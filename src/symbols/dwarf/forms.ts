// The encodings of an attribute's value: section 7.5.6 of DWARF 5, https://dwarfstd.org/doc/DWARF5.pdf
import { damaged, type Cursor, type DebugSections } from "./cursor.ts";

export interface Value {
  readonly form: number;
  readonly raw: number | string;
}

/** What it takes to read the values of one compilation unit. */
export interface Unit {
  readonly sections: DebugSections;
  readonly start: number;
  readonly version: number;
  /** Where its parts of the tables of strings, addresses and ranges start. */
  readonly bases: { strings: number; addresses: number; ranges: number };
}

export const ADDRESS_BYTES = 4;
export const FORM = {
  addr: 0x01,
  string: 0x08,
  sdata: 0x0d,
  strp: 0x0e,
  refAddr: 0x10,
  indirect: 0x16,
  lineStrp: 0x1f,
  implicitConst: 0x21,
  rnglistx: 0x23,
};

/** These are the forms of a fixed size, by that size. */
const FIXED = {
  0: [0x19, 0x21],
  1: [0x0b, 0x0c, 0x11, 0x25, 0x29],
  2: [0x05, 0x12, 0x26, 0x2a],
  3: [0x27, 0x2b],
  4: [0x01, 0x06, 0x0e, 0x10, 0x13, 0x17, 0x1c, 0x1d, 0x1f, 0x28, 0x2c],
  8: [0x07, 0x14, 0x20, 0x24],
  16: [0x1e],
};
const SIZES = new Map(Object.entries(FIXED).flatMap(([size, forms]) => forms.map((form) => [form, Number(size)])));
const UNSIGNED = [0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23];
/** A block follows its length, which has this many bytes, or is a LEB128 number where this has 0. */
const BLOCKS: Record<number, number | undefined> = { 0x03: 2, 0x04: 4, 0x09: 0, 0x0a: 1, 0x18: 0 };
const STRING_INDEXES = [0x1a, 0x25, 0x26, 0x27, 0x28];
const ADDRESS_INDEXES = [0x1b, 0x29, 0x2a, 0x2b, 0x2c];

export function readForm(cursor: Cursor, form: number): number | string {
  const size = SIZES.get(form);
  if (size !== undefined) return cursor.fixed(size);
  if (UNSIGNED.includes(form)) return cursor.unsigned();
  if (form === FORM.sdata) return cursor.signed();
  if (form === FORM.string) return cursor.text();
  const lengthBytes = BLOCKS[form] ?? damaged(`it uses the unknown form 0x${form.toString(16)}`);
  return cursor.take(lengthBytes === 0 ? cursor.unsigned() : cursor.fixed(lengthBytes)).position;
}

export function textOf({ sections, bases }: Unit, value: Value | undefined): string | undefined {
  if (value === undefined) return undefined;
  const { form, raw } = value;
  if (typeof raw === "string") return raw;
  if (form === FORM.strp || form === FORM.lineStrp)
    return sections.at(form === FORM.strp ? "str" : "line_str", raw).text();
  if (!STRING_INDEXES.includes(form)) return undefined;
  return sections.at("str", sections.at("str_offsets", bases.strings + 4 * raw).fixed(4)).text();
}

/** Returns undefined for a value that is no address, but a plain number. */
export function addressOf(unit: Unit, { form, raw }: Value): number | undefined {
  if (form === FORM.addr) return Number(raw);
  return ADDRESS_INDEXES.includes(form) ? addressAt(unit, Number(raw)) : undefined;
}

export function addressAt({ sections, bases }: Unit, index: number): number {
  return sections.at("addr", bases.addresses + ADDRESS_BYTES * index).fixed(ADDRESS_BYTES);
}
