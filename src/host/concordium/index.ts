// Follows Concordium/concordium-node at ebc84d0 for transactions, and Concordium/concordium-base at 2e57093 for the
// engine and the trie. Names in brackets in this folder's comments are functions there.
import type { ChainDefinition } from "../../chain/index.ts";
import { DEFAULT_LIMITS, examineModule, WASM_2 } from "../../decode/index.ts";
import { hasEnvelope } from "./envelope.ts";
import { ConcordiumHost } from "./host.ts";
import { IMPORT_MODULE } from "./imports/index.ts";
import { INIT_PREFIX, SCHEMA_EXPORT_PREFIX } from "./names.ts";
import { OPTION_FIELDS, type ConcordiumOptions } from "./options.ts";

export type * from "./details.ts";
export type { ConcordiumHost } from "./host.ts";
export type { ConcordiumOptions } from "./options.ts";
export * from "./transactions.ts";

function recognises(code: Uint8Array): boolean {
  if (hasEnvelope(code)) return true;
  const { module } = examineModule(code, { owner: "Concordium", features: WASM_2, limits: DEFAULT_LIMITS });
  if (module.imports.length > 0) return module.imports.some((wanted) => wanted.module === IMPORT_MODULE);
  return [...module.exports.keys()].some(
    (name) => name.startsWith(INIT_PREFIX) || name.startsWith(SCHEMA_EXPORT_PREFIX),
  );
}

export const concordium: ChainDefinition<ConcordiumOptions> = {
  name: "concordium",
  isBuiltIn: true,
  fields: OPTION_FIELDS,
  createHost: (world, settings) => new ConcordiumHost(world, settings),
  recognises,
};
