import { COMMON_OPTIONS, registerDefinition, type ChainDefinition } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { sha256 as hash } from "../common/hash.ts";
import type { Json } from "../common/json.ts";
import { checkChoice, checkWhole, membersOf, type Whole } from "../common/options.ts";
import { quote } from "../common/text.ts";
import { examineModule } from "../decode/index.ts";
import type { Linker } from "../machine/index.ts";
import { createRules, defineImport as defineAnyImport, hostFunctionOf, type ImportFunction } from "../runtime/index.ts";
import { OwnHost } from "./host.ts";
import type { ChainSpec, ContractContext, OptionSpecs } from "./spec.ts";

type Given<Specs extends OptionSpecs> = {
  readonly [Name in keyof Specs]?: { whole: Whole; text: string; boolean: boolean; json: Json }[Specs[Name]["type"]];
};

const SPEC_NAMES = "name moduleUrl features limits schedule gasLimit imports addresses abi options fee".split(" ");
const SCENARIO_NAMES = "about steps deploy init call view wait entry note expect repeat".split(" ");
const TAKEN_NAMES = [...Object.values(COMMON_OPTIONS).flat(), ...SCENARIO_NAMES, "db", "workers", "forceWorkers"];

/**
 * Defines a chain, which `createChain({ chain })` takes in place of a name. The commands take the path of a module
 * whose default export it is.
 *
 * An entrypoint is an exported function that takes nothing, and returns nothing or an i32. Any result but 0 rejects
 * the call with that code. The one named `init`, if there is one, runs when an instance is made.
 * @throws InputError, naming the field that it cannot use.
 * @example
 * export default defineChain({
 *   name: "tiny",
 *   moduleUrl: import.meta.url,
 *   addresses: {
 *     ofAccount: (name) => `@${name}`,
 *     ofInstance: ({ sequence }) => `#${sequence}`,
 *     parse: (text, kind) => (text.startsWith(kind === "account" ? "@" : "#") ? text : undefined),
 *   },
 *   imports: {
 *     env: { height: defineImport({ type: "-> i32", gas: 5, call: ({ context }) => context.block.height }) },
 *   },
 * });
 */
export function defineChain<
  const ChainOptions extends OptionSpecs = Record<never, never>,
  const CallOptions extends OptionSpecs = Record<never, never>,
>(
  spec: ChainSpec<ChainOptions, CallOptions>,
): ChainDefinition<{
  chain: Given<ChainOptions>;
  account: object;
  deploy: object;
  init: Given<CallOptions>;
  call: Given<CallOptions>;
}> {
  checkSpec(spec);
  const { name, moduleUrl, imports, options: { chain = {}, call = {} } = {} } = spec;
  const { fresh } = createRules(spec);
  const rules = { ...fresh, key: `${fresh.key} ${name}`, owner: name };
  const setup = { spec: { ...spec }, rules, linker: linkerOf(imports) };
  return registerDefinition({
    name,
    moduleUrl,
    fields: { chain, account: {}, deploy: {}, init: call, call },
    createHost: (world, settings) => new OwnHost(world, setup, settings),
    recognises: (code) =>
      examineModule(code, rules).module.imports.some(({ module }) => Object.hasOwn(imports, module)),
  });
}

/**
 * Types an import's parameters and results by its Wasm type, and its `caller.context` as a ContractContext.
 * @example
 * const amount = defineImport({ type: "-> i64", gas: 5, call: ({ context }) => context.amount });
 */
export function defineImport<Type extends string>(
  definition: Parameters<typeof defineAnyImport<Type, ContractContext>>[0],
): ImportFunction<ContractContext> {
  return defineAnyImport(definition);
}

/**
 * Returns the SHA-256 of the bytes at once, which a browser's own `crypto` cannot.
 * @example
 * const address = sha256(new TextEncoder().encode(name)).subarray(0, 20);
 */
export function sha256(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(hash(bytes));
}

function linkerOf(imports: ChainSpec["imports"]): Linker {
  const modules = new Map(
    Object.keys(membersOf(imports, "imports")).map((module) => {
      const names = Object.keys(membersOf(imports[module], `imports.${module}`));
      return [
        module,
        new Map(names.map((name) => [name, hostFunctionOf(imports[module][name], quote(`${module}.${name}`))])),
      ];
    }),
  );
  return ({ module, name }) => modules.get(module)?.get(name);
}

function checkSpec(spec: ChainSpec): void {
  membersOf(spec, "a chain's definition", SPEC_NAMES);
  const { name, moduleUrl, gasLimit = 0, addresses, abi, options = {}, fee } = spec;
  if (typeof name !== "string" || !/^[a-z][a-z\d-]{0,63}$/.test(name)) {
    throw new InputError("a chain's name must be up to 64 lower-case letters, digits and hyphens, with a letter first");
  }
  if (moduleUrl !== undefined && !(typeof moduleUrl === "string" && URL.canParse(moduleUrl))) {
    throw new InputError("moduleUrl must be a URL as text. Pass import.meta.url");
  }
  checkWhole(gasLimit, "gasLimit");
  for (const part of ["features", "limits", "schedule"] as const)
    if (spec[part] !== undefined) membersOf(spec[part], part);
  checkFunctions(addresses, "addresses", ["ofAccount", "ofInstance", "parse"]);
  if (abi !== undefined) checkFunctions(abi, "abi", ["encode", "decode"], ["describe"]);
  if (fee !== undefined && typeof fee !== "function") throw new InputError("fee must be a function");
  membersOf(options, "options", ["chain", "call"]);
  for (const [place, specs] of Object.entries(options)) checkOptions(specs ?? {}, `options.${place}`);
}

function checkOptions(specs: OptionSpecs, place: string): void {
  membersOf(specs, place);
  for (const [name, option] of Object.entries(specs)) {
    if (TAKEN_NAMES.includes(name)) throw new InputError(`${place}: every chain has ${quote(name)}. Pick another name`);
    membersOf(option, `${place}.${name}`, ["type", "about"]);
    checkChoice(option.type, `${place}.${name}.type`, ["whole", "text", "boolean", "json"]);
    if (typeof option.about !== "string") throw new InputError(`${place}.${name}.about must say what the option does`);
  }
}

function checkFunctions(group: object, what: string, needed: string[], optional: string[] = []): void {
  membersOf(group, what, [...needed, ...optional]);
  for (const name of [...needed, ...optional]) {
    const member = (group as Record<string, unknown>)[name];
    if (typeof member === "function" || (member === undefined && optional.includes(name))) continue;
    throw new InputError(`${what}.${name} must be a function`);
  }
}
