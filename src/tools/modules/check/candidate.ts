import {
  Chain,
  type ChainDefinition,
  type ContractDescription,
  type OwnOptions,
  type Receipt,
} from "../../../chain/index.ts";
import { createRules } from "../../../runtime/index.ts";
import { equalBytes } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { checkNames } from "../../../common/options.ts";
import { examineModule, type Module, type Problem } from "../../../decode/index.ts";
import type { Program } from "../../../machine/index.ts";
import { programs } from "../../../engines/index.ts";

/** A chain's own options by name, such as `protocol`, and `time`, on which rules may depend. Each goes wherever the chain takes it. */
export type Settings = Readonly<Record<string, unknown>>;

/** A module that is not deployed yet, and the chain that it is meant for. */
export interface Candidate {
  /** Undefined for a module that belongs to no chain. */
  readonly definition: ChainDefinition | undefined;
  readonly code: Uint8Array;
  readonly abi?: Uint8Array;
  readonly settings?: Settings;
}

export interface Deployment {
  readonly chain: Chain;
  readonly receipt: Receipt;
  readonly module: string;
}

const MAGIC = Uint8Array.of(0, 0x61, 0x73, 0x6d);
/** An envelope has a version, or a version and a length. */
const ENVELOPE_SIZES = [0, 4, 8];
const RICH = { author: { balance: 10n ** 15n } };
const PLAIN_RULES = createRules({}).fresh;

/**
 * Sorts settings by where the chain takes them.
 * @throws InputError for one that none of `places` takes.
 */
export function placeSettings<Place extends keyof OwnOptions>(
  { name: chain, fields }: ChainDefinition,
  settings: Settings,
  places: readonly Place[],
): Record<Place, Settings> {
  const namesAt = (place: Place): string[] => [...Object.keys(fields[place]), ...(place === "chain" ? ["time"] : [])];
  checkNames(settings, places.flatMap(namesAt), (name) => `${chain} has no setting ${name} here`);
  const takenAt = (place: Place) => Object.entries(settings).filter(([name]) => namesAt(place).includes(name));
  const placed = places.map((place) => [place, Object.fromEntries(takenAt(place))]);
  return Object.fromEntries(placed);
}

/** A new chain, and the options to deploy the module on it with. */
export function scratchChain(definition: ChainDefinition, { abi, settings = {} }: Candidate) {
  const placed = placeSettings(definition, settings, ["chain", "deploy"]);
  return { chain: new Chain(definition, { ...placed.chain, accounts: RICH }), options: { ...placed.deploy, abi } };
}

/** Gives the chain's reason where it does not take the module. */
export function tryDeploying(definition: ChainDefinition, candidate: Candidate): Deployment | string {
  const { chain, options } = scratchChain(definition, candidate);
  const receipt = chain.deploy(candidate.code, options);
  const { outcome, module, message = outcome } = receipt;
  return outcome === "success" && module !== undefined ? { chain, receipt, module } : message;
}

/** @throws InputError if the chain does not take the module. */
export function deploy(definition: ChainDefinition, candidate: Candidate): Deployment {
  const deployment = tryDeploying(definition, candidate);
  if (typeof deployment !== "string") return deployment;
  throw new InputError(`${definition.name} refuses the module: ${deployment}`, { code: "invalid-module" });
}

/** @throws InputError if the module is refused. */
export function programOf(candidate: Candidate): Program {
  if (!candidate.definition) return plainProgram(candidate.code);
  const { chain, module } = deploy(candidate.definition, candidate);
  return chain.host.program(module);
}

/** Under the full feature set and the standard schedule. @throws ModuleError */
export function plainProgram(code: Uint8Array): Program {
  const wasm = bareWasm(code);
  return programs.load(PLAIN_RULES, sha256Hex(wasm), () => new Uint8Array(wasm));
}

export function plainProblems(code: Uint8Array): readonly Problem[] {
  return examineModule(bareWasm(code), PLAIN_RULES).problems;
}

/** Says so if nothing describes any value of a module's contracts. */
export function missingSchema(contracts: readonly ContractDescription[]): string | undefined {
  const shapes = contracts.flatMap(({ initParameter, event, entrypoints }) => [
    initParameter,
    event,
    ...entrypoints.flatMap(({ parameter, returns, error }) => [parameter, returns, error]),
  ]);
  if (shapes.some((shape) => shape !== undefined)) return undefined;
  return "the module has no schema or ABI, so its parameters and results are only bytes. Give one with --abi";
}

/** As much as can be read of a module, valid or not. */
export function outlineOf(code: Uint8Array): Module {
  return examineModule(bareWasm(code), PLAIN_RULES).module;
}

/** Without the envelope that a chain may put around a module. */
export function bareWasm(code: Uint8Array): Uint8Array {
  const start = ENVELOPE_SIZES.find((size) => equalBytes(code.subarray(size, size + MAGIC.length), MAGIC));
  return code.subarray(start ?? 0);
}
