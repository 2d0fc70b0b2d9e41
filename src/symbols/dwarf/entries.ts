// The tree of entries in .debug_info: section 7.5 of DWARF 5.
import { damaged, type Cursor, type DebugSections } from "./cursor.ts";
import { ADDRESS_BYTES, FORM, readForm, type Unit, type Value } from "./forms.ts";

/** These are the attributes that are kept, by their codes. */
const ATTRIBUTES = {
  0x03: "name",
  0x10: "lineProgram",
  0x11: "lowPc",
  0x12: "highPc",
  0x1b: "folder",
  0x31: "origin",
  0x47: "origin",
  0x55: "ranges",
  0x58: "callFile",
  0x59: "callLine",
  0x6e: "linkageName",
  0x72: "stringsBase",
  0x73: "addressesBase",
  0x74: "rangesBase",
  0x2007: "linkageName",
} as const;
const TAGS: Record<number, Entry["tag"]> = { 0x11: "unit", 0x1d: "inlined", 0x2e: "function" };
const COMPILE_UNIT = 1;

export type Attributes = Partial<Record<(typeof ATTRIBUTES)[keyof typeof ATTRIBUTES], Value>>;

export interface Entry {
  readonly unit: Unit;
  readonly offset: number;
  /** The unit's own entry is at 0. */
  readonly depth: number;
  readonly tag: "unit" | "function" | "inlined" | undefined;
  readonly attributes: Attributes;
}

interface Abbreviation {
  readonly tag: Entry["tag"];
  readonly hasChildren: boolean;
  readonly fields: readonly { name: keyof Attributes | undefined; form: number; constant: number | undefined }[];
}

/** Yields the entries of all compilation units, each before its children. */
export function* readEntries(sections: DebugSections): Generator<Entry> {
  const tables = new Map<number, Map<number, Abbreviation>>();
  for (const info = sections.at("info", 0); !info.isDone;) {
    const [start, cursor] = [info.position, info.unit()];
    const version = cursor.fixed(2);
    if (version < 2 || version > 5) damaged(`it is of version ${version}, and only 2 to 5 are known`);
    if (version === 5 && cursor.byte() !== COMPILE_UNIT) continue;
    const [addressBytes, table] =
      version === 5 ? [cursor.byte(), cursor.fixed(4)] : [cursor.fixed(4), cursor.byte()].reverse();
    if (addressBytes !== ADDRESS_BYTES) damaged("it is not for 32-bit Wasm");
    const abbreviations = tables.get(table) ?? readAbbreviations(sections.at("abbrev", table));
    tables.set(table, abbreviations);
    yield* readUnit(
      { sections, start, version, bases: { strings: 0, addresses: 0, ranges: 0 } },
      cursor,
      abbreviations,
    );
  }
}

function* readUnit(unit: Unit, cursor: Cursor, abbreviations: Map<number, Abbreviation>): Generator<Entry> {
  for (let depth = 0; !cursor.isDone;) {
    const [offset, code] = [cursor.position, cursor.unsigned()];
    if (code === 0) {
      depth--;
      continue;
    }
    const { tag, hasChildren, fields } = abbreviations.get(code) ?? damaged("an entry has an unknown abbreviation");
    const attributes: Attributes = {};
    unit.sections.spend(fields.length);
    for (const field of fields) {
      const form = field.form === FORM.indirect ? cursor.unsigned() : field.form;
      const raw = field.constant ?? readForm(cursor, form);
      if (tag && field.name) attributes[field.name] = { form, raw };
    }
    yield { unit, offset, depth, tag, attributes };
    if (hasChildren) depth++;
  }
}

function readAbbreviations(cursor: Cursor): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = cursor.unsigned(); code !== 0; code = cursor.unsigned()) {
    const [tag, hasChildren] = [TAGS[cursor.unsigned()], cursor.byte() !== 0];
    const fields: Abbreviation["fields"][number][] = [];
    for (;;) {
      const [attribute, form] = [cursor.unsigned(), cursor.unsigned()];
      if (attribute === 0 && form === 0) break;
      const constant = form === FORM.implicitConst ? cursor.signed() : undefined;
      fields.push({ name: ATTRIBUTES[attribute as keyof typeof ATTRIBUTES], form, constant });
    }
    table.set(code, { tag, hasChildren, fields });
  }
  return table;
}
