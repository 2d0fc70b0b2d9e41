export { markup } from "./html.ts";
export { writeReport } from "./page.ts";
export { countLines, writeLcov, type CoveredFile } from "./source.ts";
export { showStep, type Failure, type ShownStep } from "./steps.ts";
export { BASE_STYLE } from "./style.ts";
export { gasFigures, neverCalled, percent } from "./tables.ts";
