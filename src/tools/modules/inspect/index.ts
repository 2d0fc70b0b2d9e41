import type { ContractDescription, Shape } from "../../../chain/index.ts";
import type { Json } from "../../../common/json.ts";
import { describeFunctionType, functionName, SECTIONS, type Import, type Module } from "../../../decode/index.ts";
import { parameterTemplate } from "../../../shapes/index.ts";
import { keepName, type Demangle } from "../../demangle/index.ts";
import { missingSchema, plainProgram, tryDeploying, type Candidate, type Deployment } from "../check/index.ts";

const LARGEST_FUNCTIONS = 10;

/** Parameters and results are templates, with placeholders such as `"<U64>"`. */
export interface ContractSummary {
  readonly name?: string;
  readonly init?: Json;
  readonly entrypoints: readonly { readonly name: string; readonly parameter?: Json; readonly returns?: Json }[];
  readonly event?: Json;
}

export interface Part {
  readonly name: string;
  readonly bytes: number;
}

export interface Inspection {
  /** Absent for a module that belongs to no chain. */
  readonly chain?: string;
  /** Why the chain does not take the module. It then has no hash, cost or contracts. */
  readonly refusal?: string;
  readonly hash?: string;
  readonly bytes: number;
  /** Decimal strings. The fee is in the chain's smallest unit. */
  readonly deployCost?: { readonly energy?: string; readonly fee: string };
  readonly warnings?: readonly string[];
  readonly contracts: readonly ContractSummary[];
  readonly imports: readonly (Omit<Import, "index"> & { readonly type?: string })[];
  readonly exports: readonly { readonly name: string; readonly kind: string; readonly type?: string }[];
  /** Largest first. */
  readonly sections: readonly Part[];
  readonly functionCount: number;
  readonly largestFunctions: readonly (Part & { readonly index: number })[];
}

/**
 * What a module offers, needs and weighs. Names are as the module has them, so make them printable before showing them.
 * @throws InputError for what is no valid Wasm.
 */
export function inspectModule(candidate: Candidate, demangle = keepName): Inspection {
  const { definition, code } = candidate;
  const deployment = definition && tryDeploying(definition, candidate);
  const common = { chain: definition?.name, bytes: code.length };
  if (typeof deployment === "object") {
    const module = deployment.chain.host.program(deployment.module).original;
    return { ...common, ...describeDeployment(deployment), ...describeWasm(module, demangle) };
  }
  const { module, hash } = plainProgram(code);
  const standing = definition ? { refusal: deployment } : { hash };
  return { ...common, ...standing, contracts: [], ...describeWasm(module, demangle) };
}

function describeDeployment({ chain, receipt, module }: Deployment) {
  const contracts = chain.host.contracts(module);
  return {
    hash: module,
    deployCost: { energy: receipt.energy?.toString(), fee: receipt.fee.toString() },
    warnings: receipt.warnings.concat(missingSchema(contracts) ?? []),
    contracts: contracts.map(summarise),
  };
}

function summarise({ name, initParameter, entrypoints, event }: ContractDescription): ContractSummary {
  const template = (shape: Shape | undefined): Json | undefined => shape && parameterTemplate(shape);
  return {
    name,
    init: template(initParameter),
    entrypoints: entrypoints.map((entry) => ({
      name: entry.name,
      parameter: template(entry.parameter),
      returns: template(entry.returns),
    })),
    event: template(event),
  };
}

function describeWasm(module: Module, demangle: Demangle) {
  const withType = <Item extends Pick<Import, "kind" | "index">>({ index, ...item }: Item) => ({
    ...item,
    type: item.kind === "function" ? describeFunctionType(module.functions[index].type) : undefined,
  });
  const bodies = module.functions.flatMap(({ body }, index) => (body ? { index, bytes: body.end - body.start } : []));
  return {
    imports: module.imports.map(withType),
    exports: [...module.exports.values()].map(withType),
    sections: largestFirst(sectionsOf(module)),
    functionCount: bodies.length,
    largestFunctions: largestFirst(bodies)
      .slice(0, LARGEST_FUNCTIONS)
      .map(({ index, bytes }) => ({ index, name: demangle(functionName(module, index) ?? ""), bytes })),
  };
}

function sectionsOf({ sections, customSections }: Module): Part[] {
  const customNames = new Map(customSections.map(({ start, name }) => [start, name]));
  return sections.map(({ id, start, end }) => ({
    name: SECTIONS.find((section) => section.id === id)?.name ?? `custom ${customNames.get(start)}`,
    bytes: end - start,
  }));
}

function largestFirst<Item extends { readonly bytes: number }>(items: Item[]): Item[] {
  return items.sort((left, right) => right.bytes - left.bytes);
}
