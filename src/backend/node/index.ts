// A node is three parts. A `BlockMachine` turns raw transactions into blocks, by a chain's `TransactionRules`. The
// chain's `Service` or `Routes` answer clients from it. A `Submitter` takes their transactions, and sees to it that the
// machine is given blocks; `BlockMaker` is the one for a node that is alone.
export { BlockFeed } from "./block-feed.ts";
export { BlockMaker } from "./block-maker.ts";
export { BLOCK_IS_FULL, nonceProblem, type BlockEntry, type Included } from "./block-run.ts";
export type { Fork } from "./fork.ts";
export { GrpcClient } from "./grpc/client.ts";
export type { Caller, Dialogue, MessageStream, Reply, Service } from "./grpc/service.ts";
export { LIMITS } from "./limits.ts";
export { BlockMachine, duplicate, nextNonceIn, takeNonce, type ExecutedBlock, type MachineOptions } from "./machine.ts";
export type { Submitter } from "./pool.ts";
export { serveQueries } from "./query-threads.ts";
export type { BlockHeader } from "./records.ts";
export {
  checkHost,
  forbidden,
  isFromThisMachine,
  readObject,
  serveRoutes,
  type Answer,
  type Routes,
} from "./routes.ts";
export type { Outcome, SignedTransaction, TransactionRules } from "./rules.ts";
export { listen, type Server, type ServerOptions, type TlsIdentity } from "./server.ts";
export { asStatusError, invalid, notFound, StatusError } from "./status.ts";
