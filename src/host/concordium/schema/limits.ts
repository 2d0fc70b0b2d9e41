/** The chain never looks at a schema, so a module can carry any. These bound the work that one can cause. */
export const LIMITS = {
  /** Twice the largest module. */
  schemaBytes: 2 ** 20,
  /** Types within types. A level is at most two levels of JSON, so every value stays within what parseJson reads. */
  depth: 96,
  /** One LEB128 number. A token amount of CIS-2 has up to 37. */
  leb128Bytes: 256,
  /** A type can describe values that take no bytes, so decoding may make this many and `valuesPerByte` more a byte. */
  freeValues: 2 ** 17,
  valuesPerByte: 16,
  /** A field's or variant's name counts as one more value for each so many characters, since output repeats it. */
  nameCharactersPerValue: 64,
  encodedValues: 2 ** 21,
  encodedBytes: 16 * 2 ** 20,
} as const;
