export type { FunctionCoverage } from "./coverage.ts";
export type { Flame } from "./flame.ts";
export { compareGas, describeChange, readGasSnapshot, writeGasSnapshot, type GasSnapshot } from "./gas-snapshot.ts";
export type { FileCoverage } from "./lines.ts";
export { mergeFiles, mergeMeasurements, type Measurements, type ModuleCoverage } from "./measurements.ts";
export { Profiler } from "./profiler.ts";
export { GasTally, type EntrypointGas } from "./tally.ts";
