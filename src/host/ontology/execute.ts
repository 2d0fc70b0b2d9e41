import { refused, type ExecutionContext, type Result } from "../../chain/index.ts";
import { storeModule } from "../../chain/kit/index.ts";
import { sha256Hex } from "../../common/hash.ts";
import { quote, suggest } from "../../common/text.ts";
import { ModuleError, type Problem } from "../../decode/index.ts";
import { runTask, type Program } from "../../machine/index.ts";
import { contractAddress, legacyContractAddress } from "./address.ts";
import { problemsOf } from "./check.ts";
import { conventionOf, programOf, rulesOf } from "./contract.ts";
import { CurrentFrame } from "./current/frame.ts";
import { directCallProblem } from "./legacy/direct.ts";
import { LegacyFrame } from "./legacy/frame.ts";
import { bytesOfText } from "./legacy/go-text.ts";
import { LEGACY_IMPORTS } from "./legacy/imports.ts";
import { LIMITS } from "./prices.ts";
import { CURRENT_RULES, outlineOf } from "./rules.ts";
import { Run, type OntologyFrame, type OntologyEnvironment } from "./run.ts";
import type { CallTransaction, DeployTransaction, InitTransaction } from "./transactions.ts";

const NO_COINS = "Ontology's VM moves no coins, so the amount must be 0";
const MOST_WARNINGS = 20;

export function checkModule(
  environment: OntologyEnvironment,
  code: Uint8Array,
): { problems: Problem[]; warnings: string[] } {
  const rules = rulesOf(code);
  const problems = problemsOf(code, rules, environment);
  if (rules === CURRENT_RULES) return { problems, warnings: [] };
  const unknown = outlineOf(code).imports.filter(
    ({ kind, name }) => kind === "function" && !LEGACY_IMPORTS.has(name) && !environment.embedded.has(name),
  );
  const warnings = unknown
    .slice(0, MOST_WARNINGS)
    .map(
      ({ name }) => `there is no import ${quote(name)}, so a call of it traps.${suggest(name, LEGACY_IMPORTS.keys())}`,
    );
  return { problems, warnings };
}

export function deploy(environment: OntologyEnvironment, { module }: DeployTransaction): Result {
  const { problems, warnings } = checkModule(environment, module.code);
  if (problems.length > 0) return refused(new ModuleError(problems).message);
  const hash = sha256Hex(module.code);
  storeModule(environment.world, hash, module);
  return { outcome: "success", module: hash, gas: 0, warnings };
}

export function init(
  { world, storages }: OntologyEnvironment,
  { module, sender, amount, chosenAddress }: InitTransaction,
): Result {
  const stored = world.repository.modules.get(module);
  if (!stored) return refused(`there is no module ${module}`);
  if (amount !== 0n) return refused(NO_COINS);
  const derive = programOf(module, stored).rules === CURRENT_RULES ? contractAddress : legacyContractAddress;
  const address = chosenAddress ?? derive(stored.code);
  if (world.repository.instance(address) || storages.isRetired(address)) {
    return refused(`the address ${address} is taken. Give the instance another in \`address\``);
  }
  world.repository.setInstance(address, { module, owner: sender });
  return { outcome: "success", address, gas: 0 };
}

export function call(
  environment: OntologyEnvironment,
  transaction: CallTransaction,
  context: ExecutionContext,
): Result {
  const { address, entry, gasLimit } = transaction;
  const run = new Run(environment, transaction, context);
  const program = run.programAt(address);
  if (!program) return refused(`there is no contract at ${address}`);
  const problem = callProblem(program, transaction);
  if (problem !== undefined) return refused(problem);
  const { outcome, message, returnBytes, gas } = runTask(firstFrame(run, program).start(gasLimit));
  const events = outcome === "success" ? run.events : undefined;
  return { outcome, message, returnBytes, gas, events, origin: { module: program.hash, entry } };
}

function callProblem(program: Program, transaction: CallTransaction): string | undefined {
  if (transaction.amount !== 0n) return NO_COINS;
  if (transaction.parameter.length > LIMITS.inputBytes)
    return `the input is over the limit of ${LIMITS.inputBytes} bytes`;
  return conventionOf(program) === "direct" ? directCallProblem(program.module, transaction) : undefined;
}

function firstFrame(run: Run, program: Program): OntologyFrame {
  const { transaction } = run;
  const convention = conventionOf(program);
  if (convention === "current") return new CurrentFrame(run, undefined, transaction.address, program, transaction);
  const method = convention === "legacy" ? bytesOfText(transaction.entry) : undefined;
  return new LegacyFrame(run, undefined, transaction.address, program, transaction, method);
}
