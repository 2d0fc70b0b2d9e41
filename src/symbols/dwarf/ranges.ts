// Lists of address ranges: section 2.17.3 of DWARF 5, and of DWARF 4.
import { damaged, type Cursor } from "./cursor.ts";
import { ADDRESS_BYTES, addressAt, FORM, type Unit, type Value } from "./forms.ts";

export type Range = readonly [start: number, end: number];

const NEW_BASE = 0xffffffff;

/** `base` is the unit's own first address. */
export function readRanges(unit: Unit, { form, raw }: Value, base: number): Range[] {
  const { sections, version, bases } = unit;
  if (version < 5) return readPairs(sections.at("ranges", Number(raw)), base);
  const listed = (): number => bases.ranges + sections.at("rnglists", bases.ranges + 4 * Number(raw)).fixed(4);
  return readEntries(unit, sections.at("rnglists", form === FORM.rnglistx ? listed() : Number(raw)), base);
}

function readPairs(cursor: Cursor, base: number): Range[] {
  const ranges: Range[] = [];
  for (;;) {
    const [start, end] = [cursor.fixed(ADDRESS_BYTES), cursor.fixed(ADDRESS_BYTES)];
    if (start === 0 && end === 0) return ranges;
    if (start === NEW_BASE) base = end;
    else ranges.push([base + start, base + end]);
  }
}

function readEntries(unit: Unit, cursor: Cursor, base: number): Range[] {
  const ranges: Range[] = [];
  const indexed = (): number => addressAt(unit, cursor.unsigned());
  const direct = (): number => cursor.fixed(ADDRESS_BYTES);
  const withLength = (start: number): Range => [start, start + cursor.unsigned()];
  // In the order of their codes, from DW_RLE_base_addressx to DW_RLE_start_length.
  const readers = [
    () => (base = indexed()),
    () => ranges.push([indexed(), indexed()]),
    () => ranges.push(withLength(indexed())),
    () => ranges.push([base + cursor.unsigned(), base + cursor.unsigned()]),
    () => (base = direct()),
    () => ranges.push([direct(), direct()]),
    () => ranges.push(withLength(direct())),
  ];
  for (let kind = cursor.byte(); kind !== 0; kind = cursor.byte()) {
    (readers[kind - 1] ?? damaged("a list of ranges has an unknown entry"))();
  }
  return ranges;
}
