/**
 * What Tollway charges for the host's work on the 2018 VM, which has no gas, in that of the standard schedule. These prices
 * follow time, so that the gas limit bounds a run. Users' results depend on them; docs/ontology.md lists them.
 */
export const PRICES = {
  /** Any import, on top of its `call` instruction. */
  import: 20,
  /** `memcpy` and its like, for each started 8 bytes. */
  movedWord: 1,
  /** A byte that the host compares or copies. */
  byte: 2,
  /** An import that reads or writes JSON or records. */
  marshalling: 400,
  /** A byte of JSON or of records that the host reads or writes. */
  marshalledByte: 50,
  block: 60,
  address: 300,
  storageAccess: 200,
  storageWrite: 4000,
  event: 300,
  hash: 1500,
  hashedByte: 4,
  /** A nested call, which may need a new instance. */
  call: 5000,
  calleePage: 1024,
  calleeByte: 1,
} as const;

/** Bounds on what one transaction can make the host hold, whatever its gas limit. */
export const LIMITS = {
  /** The node's own limits, on today's interface. It takes a transaction of up to 1 MiB, signatures and all. */
  steps: 8_000_000,
  signers: 16,
  payloadBytes: 1024 * 1024,
  /** What today's imports may copy or hash in one transaction. The node copies for free, and has no such bound. */
  movedBytes: 2 ** 30,
  inputBytes: 4 * 1024 * 1024,
  jsonBytes: 4 * 1024 * 1024,
  blocks: 1_000_000,
  /** Storage writes and events together. Each counts `keptOverhead` more than its size. */
  keptBytes: 64 * 1024 * 1024,
  keptOverhead: 256,
} as const;

export function priceOfMove(length: number): number {
  return Math.ceil((length >>> 0) / 8) * PRICES.movedWord;
}
