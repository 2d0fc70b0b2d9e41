import type { FunctionSchema, ModuleSchema, SchemaType } from "./types.ts";

/** The types that bear on one call. Each is absent where the schema is silent. */
export interface CallTypes extends FunctionSchema {
  readonly event?: SchemaType;
  readonly state?: SchemaType;
}

const FALLBACK_ENTRYPOINT = "";

/** `contract` is the name without `init_`. */
export function initTypes(schema: ModuleSchema | undefined, contract: string): CallTypes {
  const found = schema?.contracts.get(contract);
  return { ...found?.init, event: found?.event, state: found?.state };
}

/**
 * `exported` says whether the module has this entrypoint; if not, the fallback runs and its types apply. A schema
 * cannot tell, since it may leave out an entrypoint that exists.
 */
export function entrypointTypes(
  schema: ModuleSchema | undefined,
  contract: string,
  entrypoint: string,
  exported = true,
): CallTypes {
  const found = schema?.contracts.get(contract);
  const types = found?.entrypoints.get(exported ? entrypoint : FALLBACK_ENTRYPOINT);
  return { ...types, event: found?.event, state: found?.state };
}
