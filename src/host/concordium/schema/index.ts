export { decodeValue } from "./decode.ts";
export { type AddressResolver, encodeValue } from "./encode.ts";
export { type CallTypes, entrypointTypes, initTypes } from "./lookup.ts";
export { readEmbeddedSchema, readSchemaFile, readTypeSchema } from "./read-module.ts";
export type { CustomSection, SchemaFileOptions } from "./read-module.ts";
export { rejectCodeName } from "./reject-codes.ts";
export { shapeOf } from "./shape.ts";
export type { ContractSchema, FunctionSchema, ModuleSchema, SchemaType, SchemaVersion } from "./types.ts";
