// The entry point `tollway/host`: all that it takes to define a chain. It runs in a browser too.
export { defineChain, defineImport, sha256 } from "./own-chain/index.ts";
export type { Abi, Addresses, ChainSpec, ContractContext, ModuleInfo, Payload } from "./own-chain/index.ts";
export type { ChainDefinition, Shape } from "./chain/index.ts";
export { InputError } from "./common/errors.ts";
export type { Json } from "./common/json.ts";
export { DEFAULT_LIMITS } from "./decode/index.ts";
export { STANDARD_SCHEDULE } from "./meter/index.ts";
export type { Caller } from "./runtime/index.ts";
