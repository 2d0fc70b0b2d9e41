import { refused, type ExecutionContext, type Result } from "../../chain/index.ts";
import { storeModule } from "../../chain/kit/index.ts";
import { sha256Hex } from "../../common/hash.ts";
import { ModuleError } from "../../decode/index.ts";
import { runTask, type Program } from "../../machine/index.ts";
import { contractAddress, legacyContractAddress } from "./address.ts";
import { checkModule } from "./check.ts";
import { conventionOf, programOf, rulesOf, type Convention } from "./contract.ts";
import { billCall, billDeploy } from "./current/fees.ts";
import { CurrentFrame } from "./current/frame.ts";
import { directCallProblem } from "./legacy/direct.ts";
import { LegacyFrame } from "./legacy/frame.ts";
import { bytesOfText } from "./legacy/go-text.ts";
import { callTokenDirectly, describeAbsent } from "./native/contracts.ts";
import { LIMITS } from "./prices.ts";
import { CURRENT_RULES } from "./rules.ts";
import { Run, type OntologyFrame, type OntologyEnvironment } from "./run.ts";
import type { CallTransaction, DeployTransaction, InitTransaction } from "./transactions.ts";

const NO_COINS =
  "a call on Ontology carries no coins, so the amount must be 0. A contract takes them through ONT or ONG";

export function deploy(environment: OntologyEnvironment, { module, sender }: DeployTransaction): Result {
  const { code } = module;
  const { problems, warnings } = checkModule(environment, code);
  const isCurrent = rulesOf(code) === CURRENT_RULES;
  if (problems.length > 0)
    return { ...refused(new ModuleError(problems).message), chargedGas: isCurrent ? 0 : undefined };
  const store = (): Result => {
    const hash = sha256Hex(code);
    storeModule(environment.world, hash, module);
    return { outcome: "success", module: hash, gas: 0, warnings };
  };
  if (!isCurrent) return store();
  return billDeploy(environment, sender, code, () =>
    environment.storages.isRetired(contractAddress(code))
      ? refused("this contract has migrated or destroyed itself, and Ontology never takes the same code again")
      : store(),
  );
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
  const { kind, address, gasLimit } = transaction;
  const run = new Run(environment, transaction, context);
  const program = run.programAt(address);
  const convention = program ? conventionOf(program) : "current";
  const problem =
    callProblem(convention, transaction) ??
    (convention === "direct" ? directCallProblem((program as Program).module, transaction) : undefined);
  if (problem !== undefined) return refused(problem);
  if (convention !== "current" || kind === "view") return runCall(run, program, gasLimit);
  return billCall(environment, transaction, (gasLeft) => runCall(run, program, gasLeft));
}

function runCall(run: Run, program: Program | undefined, gasLimit: number): Result {
  const { address, entry, parameter } = run.transaction;
  if (!program) {
    const token = run.environment.tokens.get(address);
    return token ? callTokenDirectly(run, token, gasLimit) : refused(describeAbsent(address, parameter));
  }
  const { outcome, message, returnBytes, gas } = runTask(firstFrame(run, program).start(gasLimit));
  const events = outcome === "success" ? run.events : undefined;
  return { outcome, message, returnBytes, gas, events, origin: { module: program.hash, entry } };
}

function callProblem(convention: Convention, { amount, parameter }: CallTransaction): string | undefined {
  if (amount !== 0n) return NO_COINS;
  const limit = convention === "current" ? LIMITS.payloadBytes : LIMITS.inputBytes;
  return parameter.length > limit ? `the input is over the limit of ${limit} bytes` : undefined;
}

function firstFrame(run: Run, program: Program): OntologyFrame {
  const { transaction } = run;
  const convention = conventionOf(program);
  if (convention === "current") return new CurrentFrame(run, undefined, transaction.address, program, transaction);
  const method = convention === "legacy" ? bytesOfText(transaction.entry) : undefined;
  return new LegacyFrame(run, undefined, transaction.address, program, transaction, method);
}
