/** The gas of host work, in the units of the standard schedule. docs/govm.md lists these, and results depend on them. */
export const PRICES = {
  /** Any import. */
  import: 200,
  /** An operation, before its size is counted. */
  operation: 5_000,
  /** Each byte of an input, request, reply or result, and each that is printed or drawn at random. */
  byte: 20,
  /** Each byte of a request that is kept: a field or a log. */
  keptByte: 100,
  /** Writing a field, logging, moving coins, and each field of an object that is deleted. */
  write: 10_000,
  /** Creating, deleting or giving away an object. */
  object: 40_000,
  /** A call of another contract. Its module may have to be loaded, so its size counts too. */
  call: 50_000,
  calleeByte: 1,
  calleePage: 256,
} as const;
