/**
 * Imports and nested calls cost no fuel on the chain, so Tollway bounds the work that one transaction can ask of the
 * host. The limit is some seconds' worth.
 */
export const WORK_LIMIT = 250_000_000;

export const WORK = {
  import: 25,
  /** An import that fails with a code. */
  failure: 500,
  /** Each byte read from or written to memory. */
  byte: 1,
  /** A row of state written, or an id turned into text to look one up. */
  row: 2_000,
  /** Each byte that is kept until the transaction ends, or longer. */
  keptByte: 4,
  hash: 2_000,
  hashedByte: 8,
  signature: 500_000,
  /** A call of a contract, which also pays for each byte of the module, element of its table and page of its memory. */
  call: 4_000,
  page: 2_000,
} as const;
