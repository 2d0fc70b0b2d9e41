// `current` and `native` follow ontio/ontology at 26b5ad4, and `wasm` its interpreter, ontio/wagon v0.4.2.
// `legacy` follows the two generations of
// ontio/ontology-wasm, at 7ccdae1 and 85e3343. Names in brackets in this folder's comments are functions there.
import type { ChainDefinition } from "../../chain/index.ts";
import { OntologyHost } from "./host.ts";
import { LEGACY_IMPORTS } from "./legacy/imports.ts";
import { FIELDS, type OntologyOptions } from "./options.ts";
import { ENTRY_EXPORT, exportedType, IMPORT_MODULE, outlineOf } from "./rules.ts";

export type { OntologyContext } from "./embedded.ts";

/** Any C program may import these, so they say nothing of the chain. */
const COMMON_NAMES = new Set(["malloc", "calloc", "strcmp", "memcpy", "memset", "getTempRet0"]);

export const ontology: ChainDefinition<OntologyOptions> = {
  name: "ontology",
  isBuiltIn: true,
  fields: FIELDS,
  createHost: (world, settings) => new OntologyHost(world, settings),
  recognises(code) {
    const outline = outlineOf(code);
    const isOurs = (name: string) =>
      /^(ontio|ONT)_/.test(name) || (LEGACY_IMPORTS.has(name) && !COMMON_NAMES.has(name));
    return (
      exportedType(outline, ENTRY_EXPORT) !== undefined ||
      outline.imports.some(({ module, name }) => module === IMPORT_MODULE && isOurs(name))
    );
  },
};
