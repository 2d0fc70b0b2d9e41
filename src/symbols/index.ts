export { describeStack, locatingEngine, Locator, type SourceLine, type StackFrame } from "./locator.ts";
export type { SourceFile } from "./source-file.ts";
export { stretchesOf } from "./stretches.ts";
export { fingerprintOfFile, type Symbols } from "./symbols.ts";
export { readSymbols, SymbolTable, type SourceMap } from "./table.ts";
