// A node is three parts. A `BlockMachine` turns raw transactions into blocks, by a chain's `TransactionRules`. A service,
// such as `concordiumService`, answers clients from it. A `Submitter` takes the service's transactions, and sees to it that
// the machine is given blocks; `BlockMaker` is the one for a node that is alone.
export { BlockMaker } from "./block-maker.ts";
export type { BlockEntry } from "./block-run.ts";
export * from "../../host/concordium/node/index.ts";
export type { Service } from "./grpc/service.ts";
export { transportTo, type Transport } from "./grpc/transport.ts";
export { LIMITS } from "./limits.ts";
export { BlockMachine, type ExecutedBlock } from "./machine.ts";
export { Pool, type Submitter } from "./pool.ts";
export type { BlockHeader } from "./records.ts";
export { StatusError } from "./status.ts";
export type { SignedTransaction, TransactionRules } from "./rules.ts";
export { listen, type Server } from "./server.ts";
export { nodeChainNamed } from "./chains.ts";
export type { NodeAccount } from "./account.ts";
// `LocalNode` is public, and is imported from its own file, so that its declarations need none of Node's types.
