const MIB = 2 ** 20;

/** docs/node.md states these. */
export const LIMITS = {
  /** Of one request. The largest deployment fits, in Base64 too. */
  requestBytes: 4 * MIB,
  requestMilliseconds: 30_000,
  connections: 4096,
  /** Streamed replies that are open at once. */
  streams: 8192,
  streamsPerConnection: 2048,
  /** A stream whose client takes nothing for this long, or falls this many blocks behind, is ended. */
  stallMilliseconds: 30_000,
  unreadBlocks: 10_000,
  /** Transactions that are being checked, or wait for a block. */
  pendingTransactions: 50_000,
  pendingBytes: 64 * MIB,
  /** By default, memory has the state of this many of the last blocks, or of fewer if they used more energy than this. */
  pastBlocks: 1000,
  pastEnergy: 100_000_000,
  /** Of the outcomes that a node with no store keeps. */
  recordBytes: 64 * MIB,
  snapshots: 1000,
  /** Long queries that run at once, and that wait for their turn. */
  queryThreads: 4,
  waitingQueries: 1024,
  dryRuns: 256,
  dryRunMilliseconds: 30_000,
} as const;
