import { quote } from "../../../common/text.ts";
import { LIMITS } from "./limits.ts";
import type { Reader } from "./reader.ts";
import { integerRange, integerType, U64 } from "./types.ts";
import type { EnumType, Leb128Type, LengthSize, ListType, SchemaType, Variant } from "./types.ts";

type ReadType = (reader: Reader, depth: number) => SchemaType;

const LENGTH_SIZES: readonly LengthSize[] = [1, 2, 4, 8];
const MAX_VARIANTS = 2 ** 16;

/** Each type by its tag: the type itself, or how to read its arguments. */
const TYPES: readonly (SchemaType | ReadType)[] = [
  /*  0 */ { kind: "unit" },
  /*  1 */ { kind: "bool" },
  /*  2 */ integerType("U8", 1),
  /*  3 */ integerType("U16", 2),
  /*  4 */ integerType("U32", 4),
  /*  5 */ U64,
  /*  6 */ integerType("I8", 1),
  /*  7 */ integerType("I16", 2),
  /*  8 */ integerType("I32", 4),
  /*  9 */ integerType("I64", 8),
  /* 10 */ integerType("Amount in microCCD", 8, "string"),
  /* 11 */ { kind: "account" },
  /* 12 */ { kind: "contract" },
  /* 13 */ { kind: "timestamp" },
  /* 14 */ { kind: "duration" },
  /* 15 */ readPair,
  /* 16 */ listOf("List", readType),
  /* 17 */ listOf("Set", readType),
  /* 18 */ listOf("Map", readPair),
  /* 19 */ (reader, depth) => ({
    kind: "array",
    length: reader.unsigned(4, "a length"),
    item: readType(reader, depth),
  }),
  /* 20 */ readFields,
  /* 21 */ readEnum,
  /* 22 */ (reader) => ({ kind: "string", lengthSize: readLengthSize(reader) }),
  /* 23 */ integerType("U128", 16, "string"),
  /* 24 */ integerType("I128", 16, "string"),
  /* 25 */ (reader) => ({ kind: "contractName", lengthSize: readLengthSize(reader) }),
  /* 26 */ (reader) => ({ kind: "receiveName", lengthSize: readLengthSize(reader) }),
  /* 27 */ (reader) => readLeb128(reader, "ULeb128"),
  /* 28 */ (reader) => readLeb128(reader, "ILeb128"),
  /* 29 */ (reader) => ({ kind: "byteList", lengthSize: readLengthSize(reader) }),
  /* 30 */ (reader) => ({ kind: "byteArray", length: reader.unsigned(4, "a length") }),
  /* 31 */ readTaggedEnum,
];

const FIELDS: readonly ReadType[] = [
  (reader, depth) => {
    const fields = readList(reader, () => ({ name: readName(reader), type: readType(reader, depth) }));
    return { kind: "struct", fields, names: new Set(fields.map((field) => field.name)) };
  },
  (reader, depth) => ({ kind: "tuple", items: readList(reader, () => readType(reader, depth)) }),
  () => ({ kind: "noFields" }),
];

/** `depth` is the number of types around this one. */
export function readType(reader: Reader, depth = 0): SchemaType {
  if (depth >= LIMITS.depth) reader.fail(`types are nested deeper than the limit of ${LIMITS.depth}`);
  const type = reader.choice(TYPES, "the tag of a type");
  return typeof type === "function" ? type(reader, depth + 1) : type;
}

/** A list's items each take a byte or more, so a count past the end is refused before any is read. */
function readList<Item>(reader: Reader, readItem: (index: number) => Item): Item[] {
  const count = reader.unsigned(4, "a count");
  if (count > reader.remaining) {
    reader.fail(`a count of ${count} is more than the ${reader.remaining} bytes left can hold`, reader.offset - 4);
  }
  const items: Item[] = [];
  while (items.length < count) items.push(readItem(items.length));
  return items;
}

export function readMap<Key, Value>(reader: Reader, readKey: () => Key, readValue: () => Value): Map<Key, Value> {
  const map = new Map<Key, Value>();
  readList(reader, () => {
    const start = reader.offset;
    const key = readKey();
    if (map.has(key)) reader.fail(`${quote(String(key))} is given twice`, start);
    map.set(key, readValue());
  });
  return map;
}

export function readName(reader: Reader): string {
  return reader.text(4, "a name");
}

function readLengthSize(reader: Reader): LengthSize {
  return reader.choice(LENGTH_SIZES, "the size of a length");
}

function readFields(reader: Reader, depth: number): SchemaType {
  return reader.choice(FIELDS, "a kind of fields")(reader, depth);
}

function readPair(reader: Reader, depth: number): SchemaType {
  return { kind: "tuple", items: [readType(reader, depth), readType(reader, depth)] };
}

function listOf(name: ListType["name"], readItem: ReadType): ReadType {
  return (reader, depth) => ({ kind: "list", name, lengthSize: readLengthSize(reader), item: readItem(reader, depth) });
}

function readLeb128(reader: Reader, name: "ULeb128" | "ILeb128"): Leb128Type {
  const maxSize = Math.min(reader.unsigned(4, "a length"), LIMITS.leb128Bytes);
  return { kind: "leb128", maxSize, ...integerRange(name, 7 * maxSize, name === "ILeb128", "string") };
}

function readEnum(reader: Reader, depth: number): EnumType {
  const start = reader.offset;
  const variants = readList(reader, (tag) => {
    if (tag === MAX_VARIANTS) reader.fail(`an Enum has more than ${MAX_VARIANTS} variants`, start);
    return { tag, name: readName(reader), fields: readFields(reader, depth) };
  });
  return enumOf(variants, variants.length <= 256 ? 1 : 2);
}

function readTaggedEnum(reader: Reader, depth: number): EnumType {
  const byTag = readMap(
    reader,
    () => reader.unsigned(1, "the tag of a variant"),
    () => ({ name: readName(reader), fields: readFields(reader, depth) }),
  );
  const variants = [...byTag].map(([tag, variant]) => ({ tag, ...variant }));
  variants.sort((left, right) => left.tag - right.tag);
  return enumOf(variants, 1);
}

/** Of two variants with one name, the name stands for the first. */
function enumOf(variants: readonly Variant[], tagSize: 1 | 2): EnumType {
  const byName = new Map<string, Variant>();
  for (const variant of variants) if (!byName.has(variant.name)) byName.set(variant.name, variant);
  return { kind: "enum", tagSize, byName, byTag: new Map(variants.map((variant) => [variant.tag, variant])) };
}
