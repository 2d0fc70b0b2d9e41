export { createChain, type ChainName, type CreateChainOptions } from "./host/index.ts";
export type {
  AccountOptions,
  CallOptions,
  Chain,
  ContractEvent,
  DeployOptions,
  InitOptions,
  Outcome,
  Receipt,
} from "./chain/index.ts";
export { InputError } from "./common/errors.ts";
export type { Json } from "./common/json.ts";
export type { EngineName } from "./runtime/index.ts";
export type { StateAdapter, StateChange } from "./state/index.ts";
