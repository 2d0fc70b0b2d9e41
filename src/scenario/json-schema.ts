import type { ChainDefinition } from "../chain/index.ts";
import type { JsonObject } from "../common/json.ts";
import { scenarioFields, STEP_KINDS, type Field, type Fields } from "./fields.ts";

const TEXT = { type: "string" };
const TYPES: Record<Field["type"], JsonObject> = {
  whole: { type: ["integer", "string"], minimum: 0, pattern: "^\\d+$" },
  hex: { type: "string", pattern: "^(0[xX])?([0-9a-fA-F]{2})*$" },
  boolean: { type: "boolean" },
  object: { type: "object" },
  list: { type: "array" },
  json: {},
  text: TEXT,
  module: TEXT,
  file: TEXT,
  "text-file": TEXT,
};
const EXPECT = { properties: { outcome: { enum: ["success", "rejected", "trapped", "out-of-gas", "refused"] } } };

/** What the package ships as scenario.schema.json, for editors. */
export function scenarioJsonSchema(definitions: readonly ChainDefinition[]): JsonObject {
  const chains = definitions.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const names = chains.map(({ name }) => name);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Tollway scenario",
    allowComments: true,
    allowTrailingCommas: true,
    type: "object",
    required: ["chain", "steps"],
    properties: { chain: { type: "string", pattern: anyCase(names), examples: names } },
    allOf: chains.map((chain) => ({
      if: { required: ["chain"], properties: { chain: { pattern: anyCase([chain.name]) } } },
      then: schemaOfChain(chain),
    })),
  };
}

function schemaOfChain(chain: ChainDefinition): JsonObject {
  const { file, account, steps } = scenarioFields(chain);
  const kinds = STEP_KINDS.map((kind) => ({ required: [kind], ...objectOf(steps[kind], { expect: EXPECT }) }));
  return objectOf(file, { accounts: { additionalProperties: objectOf(account) }, steps: { items: { oneOf: kinds } } });
}

function objectOf(fields: Fields, details: Record<string, JsonObject> = {}): JsonObject {
  const properties = Object.entries(fields).map(([name, { type, about }]) => [
    name,
    { description: about, ...TYPES[type], ...details[name] },
  ]);
  return { type: "object", additionalProperties: false, properties: Object.fromEntries(properties) };
}

function anyCase(names: readonly string[]): string {
  return `^(${names.join("|").replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`)})$`;
}
