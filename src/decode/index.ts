export { decodeModule, examineModule, SECTIONS } from "./decode-module.ts";
export * from "./dialect.ts";
export * from "./instruction.ts";
export { LocalTypes } from "./locals.ts";
export { describeFunction, functionName } from "./names.ts";
export { operatorNamed, OPERATORS, type Operator, type OperatorName, type OperatorsLike } from "./operators.ts";
export { invalidIf, ModuleError, type Problem } from "./problems.ts";
export { readBody } from "./read-instruction.ts";
export * from "./types.ts";
