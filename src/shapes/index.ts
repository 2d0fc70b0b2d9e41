export { type KnownValues, randomValue } from "./random-value.ts";
export { Random } from "./random.ts";
export { parameterTemplate } from "./template.ts";
export { type Direction, TYPESCRIPT_HELPERS, typeScriptLiteral, typeScriptType } from "./typescript.ts";
