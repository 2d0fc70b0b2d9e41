export { briefTree } from "./brief.ts";
export { printsOf, traceToJson } from "./json.ts";
export { formatTrace, OUTCOME_TONES, traceLines, type Span, type Tone, type TraceLine } from "./lines.ts";
