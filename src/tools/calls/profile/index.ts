export type { FunctionCoverage, ModuleCoverage } from "./coverage.ts";
export type { Flame } from "./flame.ts";
export { compareGas, readGasSnapshot, writeGasSnapshot, type GasChange, type GasSnapshot } from "./gas-snapshot.ts";
export { Profiler } from "./profiler.ts";
export { GasTally, type EntrypointGas } from "./tally.ts";
