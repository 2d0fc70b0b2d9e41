import { readConstant, readFunctionIndex } from "./constants.ts";
import { invalid, itemAt, type Decoding } from "./decoding.ts";
import type { Reader } from "./reader.ts";
import type { DataSegment, ElementSegment, ReferenceType } from "./types.ts";

const NOT_ACTIVE = 1;
/** On an active segment this bit says that an index follows, and on another that it is declarative. */
const EXPLICIT = 2;
const EXPRESSIONS = 4;

export function readElements(reader: Reader, decoding: Decoding): void {
  for (let left = decoding.count(reader, "segments"); left > 0; left--) {
    decoding.module.elements.push(readElementSegment(reader, decoding));
  }
}

export function readDataCount(reader: Reader, decoding: Decoding): void {
  decoding.need("bulkMemory", reader.position, "the data count section");
  decoding.dataCount = reader.unsigned();
}

export function readData(reader: Reader, decoding: Decoding): void {
  for (let left = decoding.count(reader, "segments"); left > 0; left--) {
    decoding.module.data.push(readDataSegment(reader, decoding));
  }
}

function readElementSegment(reader: Reader, decoding: Decoding): ElementSegment {
  const position = reader.position;
  const flags = readFlags(reader, decoding, 7);
  const mode = flags & NOT_ACTIVE ? (flags & EXPLICIT ? "declarative" : "passive") : "active";
  const table = mode === "active" && flags & EXPLICIT ? reader.unsigned() : 0;
  const offset = mode === "active" ? readConstant(reader, decoding, "i32", true) : undefined;
  const type = readElementType(reader, decoding, flags);
  if (mode === "active" && itemAt(decoding.module.tables, table, "table", position).element !== type) {
    invalid(position, `table ${table} does not hold ${type}`);
  }
  const length = decoding.count(reader, "segmentElements", decoding.segmentElements);
  decoding.segmentElements += length;
  const items = Array.from({ length }, () =>
    flags & EXPRESSIONS ? readConstant(reader, decoding, type) : readFunctionIndex(reader, decoding),
  );
  return { type, items, mode, table, offset };
}

function readElementType(reader: Reader, decoding: Decoding, flags: number): ReferenceType {
  if (!(flags & (NOT_ACTIVE | EXPLICIT))) return "funcref";
  if (flags & EXPRESSIONS) return decoding.referenceType(reader);
  return reader.byte() === 0 ? "funcref" : reader.malformed("the kind of an element must be 0", reader.position - 1);
}

function readDataSegment(reader: Reader, decoding: Decoding): DataSegment {
  const position = reader.position;
  const flags = readFlags(reader, decoding, 2);
  const isActive = flags !== NOT_ACTIVE;
  if (isActive) itemAt(decoding.module.memories, flags === EXPLICIT ? reader.unsigned() : 0, "memory", position);
  const offset = isActive ? readConstant(reader, decoding, "i32", true) : undefined;
  const content = reader.sized();
  return { start: content.position, end: content.end, offset };
}

function readFlags(reader: Reader, decoding: Decoding, highest: number): number {
  const position = reader.position;
  const flags = reader.unsigned();
  if (flags > highest) reader.malformed(`${flags} is not a known kind of segment`, position);
  if (flags !== 0) decoding.need("bulkMemory", position, `a segment of kind ${flags}`);
  return flags;
}
