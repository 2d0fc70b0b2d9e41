import { refused, type ExecutionContext, type Result, type World } from "../../chain/index.ts";
import { loadNew, storeModule } from "../../chain/kit/index.ts";
import { encodeUtf8 } from "../../common/bytes.ts";
import { sha256Hex } from "../../common/hash.ts";
import { quote } from "../../common/text.ts";
import { ModuleError } from "../../decode/index.ts";
import { runTask, type Program } from "../../machine/index.ts";
import { callBytes, createBytes, moduleSizeProblem, sizeProblem, updateBytes } from "./admission.ts";
import type { Books } from "./books.ts";
import { CODE, NodeFailure } from "./codes.ts";
import { CONSTRUCTOR, constructorProblem, contractOf } from "./contract.ts";
import { fastHash } from "./crypto.ts";
import type { Call } from "./frame.ts";
import { textOfId, transactionId } from "./ids.ts";
import { RULES } from "./rules.ts";
import { Run } from "./run.ts";
import { settlementFailure, updateSizeProblem } from "./settlement.ts";
import type { CallTransaction, Details, InitTransaction, UpdateTransaction } from "./transaction.ts";
import type { Upload, WavesTransaction } from "./transaction.ts";

const NONE: readonly never[] = [];

export function execute(books: Books, transaction: WavesTransaction, context: ExecutionContext): Result {
  if (transaction.kind === "deploy") return deploy(books.world, transaction.upload);
  if (transaction.kind === "other") return update(books.world, transaction, context);
  const result = transaction.kind === "init" ? create(books, transaction, context) : call(books, transaction, context);
  result.details ??= withoutEffects(context.sequence);
  return result;
}

export function warningsOf(program: Program): string[] {
  const { obstacle, importsMemory } = contractOf(program);
  if (obstacle) return [`every call will fail with ${obstacle.code}: ${obstacle.message}`];
  const tooLarge = moduleSizeProblem(program.module.bytes);
  if (tooLarge) return [tooLarge];
  if (importsMemory || program.module.memories.length === 0) return [];
  return ["the module defines its own memory, which arguments and imports never reach. Link with --import-memory"];
}

function deploy(world: World, upload: Upload): Result {
  const { code, claimedHash } = upload;
  const module = sha256Hex(code);
  if (claimedHash !== undefined && claimedHash !== module) {
    const advice = claimedHash.toLowerCase() === module ? ". The node takes only small letters" : "";
    return refused(`bytecodeHash is ${quote(claimedHash)}, but the SHA-256 of the bytecode is ${module}${advice}`);
  }
  const program = loadNew(RULES, code, module);
  if (program instanceof ModuleError) return refused(program.message, CODE.invalidBytecode);
  const problem = constructorProblem(program.module);
  if (problem) return refused(problem.message, problem.code);
  storeModule(world, module, upload);
  return { outcome: "success", module, warnings: warningsOf(program) };
}

/** An update takes no sequence number, so its id goes by the version that it makes as well. */
function update(world: World, transaction: UpdateTransaction, { sequence }: ExecutionContext): Result {
  const { address } = transaction;
  const version = world.repository.history(address).length + 1;
  const id = textOfId(fastHash(encodeUtf8(`${sequence} ${address} ${version}`)));
  return { ...replaceModule(world, transaction), details: withoutEffects(id) };
}

function replaceModule(world: World, { address, sender, upload }: UpdateTransaction): Result {
  const instance = world.repository.instance(address);
  if (!instance) return noContract(address);
  if (instance.owner !== sender) return refused(`only its creator, ${instance.owner}, can update the contract`);
  const tooLarge = updateSizeProblem(updateBytes(upload.code));
  if (tooLarge) return refused(tooLarge);
  const result = deploy(world, upload);
  if (result.module === undefined) return result;
  world.repository.setInstance(address, { ...instance, module: result.module });
  return { ...result, warnings: result.warnings?.filter((text) => text !== moduleSizeProblem(upload.code)) };
}

function create(books: Books, transaction: InitTransaction, context: ExecutionContext): Result {
  const { repository } = books.world;
  const given = transaction.module;
  const deployed = typeof given === "string" ? undefined : deploy(books.world, given);
  if (deployed && deployed.outcome !== "success") return deployed;
  const module = deployed?.module ?? (given as string);
  const code = repository.modules.get(module)?.code;
  if (!code) return refused(`there is no module ${module}`, CODE.noBytecode);
  const bytes = createBytes(code, transaction.invocation, typeof given === "string" ? undefined : given.name);
  const address = textOfId(transaction.invocation.id ?? transactionId(context.sequence));
  repository.setInstance(address, { module, owner: transaction.sender });
  books.openContract(address);
  const result = runOutermost(books, transaction, { contract: address, module, entry: CONSTRUCTOR, bytes }, context);
  return result.outcome === "success" ? { ...deployed, ...result, address } : result;
}

function call(books: Books, transaction: CallTransaction, context: ExecutionContext): Result {
  const { repository } = books.world;
  const { address, entry, version } = transaction;
  const instance = repository.instance(address);
  if (!instance) return noContract(address);
  if (version !== undefined) {
    const present = repository.history(address).length;
    if (version !== present) return refused(`contractVersion is ${version}, but the contract is at version ${present}`);
  }
  const bytes = callBytes(entry, transaction.invocation);
  const result = runOutermost(
    books,
    transaction,
    { contract: address, module: instance.module, entry, bytes },
    context,
  );
  if (entry === CONSTRUCTOR) result.warnings = [`the engine can call ${CONSTRUCTOR} again, but a node refuses to`];
  return result;
}

interface Target extends Pick<Call, "contract" | "module" | "entry"> {
  /** The size of the transaction. */
  readonly bytes: number;
}

function runOutermost(
  books: Books,
  { kind, sender, invocation }: InitTransaction | CallTransaction,
  { contract, module, entry, bytes }: Target,
  { sequence, tracer }: ExecutionContext,
): Result {
  const { parameter, payments } = invocation;
  const problem = invocation.problem ?? sizeProblem(bytes);
  if (problem) return refused(problem);
  try {
    for (const { asset, amount } of payments) {
      if (!books.knows(asset)) return refused(`there is no asset ${asset}`, CODE.badTransfer);
      books.move(asset, sender, contract, amount);
    }
  } catch (error) {
    if (error instanceof NodeFailure) return refused(error.message, error.code);
    throw error;
  }
  const run = new Run(books, sender, invocation, sequence, tracer, kind === "init" ? contract : undefined);
  const outermost: Call = { contract, module, entry, parameter, payments, caller: undefined };
  const { outcome, code, message } = runTask(run.call(outermost));
  const { fuelUsed: gas, writes, operations } = run;
  const nodeFailure = run.nodeFailure ?? (outcome === "success" && settlementFailure(run, outermost, bytes));
  if (nodeFailure)
    return { outcome: "rejected", code: nodeFailure.code, message: `the node refused: ${nodeFailure.message}`, gas };
  if (outcome !== "success") return { outcome, code, message, gas };
  return { outcome, gas, details: { id: sequence, writes, operations } satisfies Details };
}

function noContract(address: string): Result {
  return refused(`there is no contract ${address}`, CODE.noBytecode);
}

function withoutEffects(id: Details["id"]): Details {
  return { id, writes: NONE, operations: NONE };
}
