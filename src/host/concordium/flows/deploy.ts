import type { Result } from "../../../chain/index.ts";
import { InputError } from "../../../common/errors.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { quote } from "../../../common/text.ts";
import { examineModule, ModuleError, type Module, type Problem } from "../../../decode/index.ts";
import { PRICES } from "../energy.ts";
import { envelopeProblem, versionOf, wasmOf } from "../envelope.ts";
import type { Environment, Execution } from "../execution.ts";
import { Failure } from "../failures.ts";
import { interfaceProblems } from "../interface-problems.ts";
import { ContractModule, readSchema } from "../modules.ts";
import { SCHEMA_EXPORT_PREFIX } from "../names.ts";
import { wasmRules } from "../protocols.ts";
import type { ModuleSchema } from "../schema/index.ts";
import type { DeployTransaction } from "../transactions.ts";
import { departureWarnings, wasmProblems } from "../wasm/index.ts";

const SCHEMA_BUILD =
  "this is the build from which the schema is made, which Cargo leaves in `target`, and not the contract. " +
  "Use the file that `tollway build` or `cargo concordium build --out` writes";

export function deploy(
  { environment, energy }: Execution,
  transaction: DeployTransaction,
  result: Result,
): Failure | undefined {
  const { code, name, abi, source } = transaction;
  const { modules } = environment.world.repository;
  energy.charge("base", Math.floor(wasmOf(code).length / PRICES.deployBytesPerEnergy));
  const module = validate(environment, transaction);
  if (module instanceof ModuleError)
    return new Failure("refused", { tag: 0, kind: "ModuleNotWF" }, () => module.message);
  const { hash } = module;
  if (modules.get(hash)) {
    const reason = { tag: 1, kind: "ModuleHashAlreadyExists", module: hash } as const;
    return new Failure("refused", reason, () => `module ${hash} is deployed already`);
  }
  modules.set(hash, { code, name, abi, source });
  result.module = hash;
  result.warnings = warningsOf(module, abi);
  return undefined;
}

/** Every reason to refuse a module, where a deploy stops at the first kind. */
export function check(
  environment: Environment,
  transaction: DeployTransaction,
): { problems: readonly Problem[]; warnings: readonly string[] } {
  const { code } = transaction;
  const { protocol, debug } = environment.settings;
  const message = envelopeProblem(code, protocol);
  const valid = message === undefined && validate(environment, transaction);
  if (valid instanceof ContractModule) return { problems: [], warnings: warningsOf(valid, transaction.abi) };
  const version = versionOf(code);
  const { module, problems } = examineModule(wasmOf(code), wasmRules(protocol, version, 0));
  const admission = { protocol, version, debug: debug || transaction.debug === true };
  const ofEnvelope: Problem[] = message === undefined ? [] : [{ kind: "limit", message }];
  return {
    problems: [...ofEnvelope, ...problems, ...wasmProblems(module), ...interfaceProblems(module, admission)],
    warnings: isSchemaBuild(module) ? [SCHEMA_BUILD] : [],
  };
}

function validate(
  { modules, settings }: Environment,
  { code, debug }: DeployTransaction,
): ContractModule | ModuleError {
  try {
    const module = modules.load(sha256Hex(code), code);
    const admission = { protocol: settings.protocol, version: module.version, debug: settings.debug || debug === true };
    const problems = interfaceProblems(module.program.module, admission);
    if (problems.length > 0 && isSchemaBuild(module.program.module))
      problems.unshift({ kind: "invalid", message: SCHEMA_BUILD });
    return problems.length > 0 ? new ModuleError(problems) : module;
  } catch (error) {
    if (error instanceof ModuleError) return error;
    throw error;
  }
}

function warningsOf(module: ContractModule, abi: Uint8Array | undefined): string[] {
  const warnings = departureWarnings(module.program);
  const schema = readSchema(module, abi);
  if (schema instanceof InputError)
    warnings.push(`${schema.message}. The chain takes the module, but tools cannot use its schema`);
  else if (schema) warnings.push(...strangersIn(schema, module));
  if (isSchemaBuild(module.program.module)) warnings.push(SCHEMA_BUILD);
  if (module.program.module.imports.some(({ name }) => name === "debug_print")) {
    warnings.push("this is a debug build, which the chain would refuse: it imports debug_print");
  }
  return warnings;
}

function isSchemaBuild({ exports }: Module): boolean {
  return [...exports.keys()].some((name) => name.startsWith(SCHEMA_EXPORT_PREFIX));
}

/** Gives a warning for the first contract or entrypoint that the schema has and the module lacks. */
function strangersIn({ contracts }: ModuleSchema, module: ContractModule): string[] {
  const strangers = [...contracts].flatMap(([name, { entrypoints }]) => {
    const exported = module.contracts.get(name)?.entrypoints;
    if (!exported) return `the contract ${quote(name)}`;
    return [...entrypoints.keys()].filter((entry) => !exported.has(entry)).map((entry) => quote(`${name}.${entry}`));
  });
  return strangers
    .slice(0, 1)
    .map((what) => `the schema has ${what}, and the module does not. It may be another's schema`);
}
