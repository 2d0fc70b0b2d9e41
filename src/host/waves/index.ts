// Follows waves-enterprise/wevm at a122700 (0.4.1) for the engine, and waves-enterprise/we-node at 8b45b84 (1.14) for the
// node. Names in brackets in this folder's comments are functions there.
import type { ChainDefinition } from "../../chain/index.ts";
import { examineModule } from "../../decode/index.ts";
import { CONSTRUCTOR } from "./contract.ts";
import { WavesHost } from "./host.ts";
import { IMPORTS } from "./imports/index.ts";
import { FIELDS, type WavesOptions } from "./options.ts";
import { RULES } from "./rules.ts";

export { changedEntries, idOf, type Details } from "./transaction.ts";

export const waves: ChainDefinition<WavesOptions> = {
  name: "waves",
  isBuiltIn: true,
  fields: FIELDS,
  createHost: (world, settings) => new WavesHost(world, settings),
  recognises(code) {
    const { exports, imports } = examineModule(code, RULES).module;
    return exports.has(CONSTRUCTOR) || imports.some(({ module }) => IMPORTS.has(module));
  },
};
