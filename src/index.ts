export { createChain, type AnyChain as Chain, type ChainName, type CreateChainOptions } from "./host/index.ts";
export type {
  AccountOptions,
  AccountSignatures,
  AddressLike,
  Block,
  BlockItem,
  BlockOptions,
  BlockPage,
  CallOptions,
  ChainSnapshot,
  ContractEvent,
  DeployOptions,
  Estimate,
  InitOptions,
  InstanceVersion,
  MockCall,
  MockHandler,
  MockHandlers,
  MockOptions,
  MockReply,
  Outcome,
  Receipt,
  SignOptions,
  StoredBlock,
  StoredModule,
  StoredTransaction,
  TraceCall,
  TraceData,
  TraceParty,
  TraceStep,
  TypeChoice,
  Whole,
  WithStateHashes,
} from "./chain/index.ts";
export { createRuntime, defineImport, WasmFunction, WasmGlobal, WasmMemory, WasmTable } from "./runtime/index.ts";
export type {
  Caller,
  ImportFunction,
  Imports,
  InstantiateOptions,
  KeyValueStorage,
  MemoryAccess,
  RunOptions,
  RunResult,
  Runtime,
  RuntimeOptions,
  WasmExport,
  WasmFeatures,
  WasmInstance,
  WasmModule,
} from "./runtime/index.ts";
export type { Translation } from "./codegen/index.ts";
export { InputError, type ErrorCode } from "./common/errors.ts";
export type { Json } from "./common/json.ts";
export { DEFAULT_LIMITS, ModuleError, type Limits } from "./decode/index.ts";
export { STANDARD_SCHEDULE, type Schedule } from "./meter/index.ts";
export { EngineDifference, type EngineName } from "./engines/index.ts";
export type { StateAdapter, StateChange } from "./state/index.ts";
export type { ConcordiumOptions, OntologyContext } from "./host/index.ts";
export { useTranslation } from "./chain/index.ts";
export { syntaxTree, type SyntaxNode, type SyntaxTree } from "./tools/modules/disasm/index.ts";
export { BrokenInvariant, fuzzChain, type FuzzOptions, type FuzzReport } from "./tools/calls/fuzz/index.ts";
export { formatTrace } from "./tools/calls/trace/index.ts";
