export { refusal, type RunOptions, type RunResult } from "./calls.ts";
export {
  defineImport,
  hostFunctionOf,
  type Caller,
  type ImportFunction,
  type Imports,
  type WasmExport,
} from "./imports.ts";
export { KeptBytes } from "./kept.ts";
export type { InstantiateOptions, WasmInstance, WasmModule } from "./module.ts";
export { WasmGlobal, WasmMemory, WasmTable, type MemoryAccess } from "./parts.ts";
export { createRules, type WasmFeatures } from "./rules.ts";
export { createRuntime, type Runtime, type RuntimeOptions } from "./runtime.ts";
export { running } from "./running.ts";
export { rowKey, type KeyValueStorage } from "./store.ts";
export { checkArgumentCount, WasmFunction } from "./values.ts";
