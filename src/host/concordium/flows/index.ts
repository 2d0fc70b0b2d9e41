import { refused, type RawEvent, type Result, type Tracer } from "../../../chain/index.ts";
import { quote } from "../../../common/text.ts";
import type { Details, TraceElement } from "../details.ts";
import { Energy } from "../energy.ts";
import { envelopeProblem } from "../envelope.ts";
import { Execution, type Environment, type Sender } from "../execution.ts";
import { abortedBy, mentionReserved, missingAccount, missingInstance, unreadable, type Failure } from "../failures.ts";
import { INIT_PREFIX, isContractName, isReceiveName, LONGEST_NAME } from "../names.ts";
import type { Protocol } from "../protocols.ts";
import { amountOf, headerEnergy, NO_SENDER, payloadBytes, ZERO_ACCOUNT } from "../transactions.ts";
import type { AccountTransaction, ConcordiumTransaction, RatesUpdate, UpdateTransaction } from "../transactions.ts";
import { performForAccount } from "./account.ts";
import { deploy } from "./deploy.ts";
import { init } from "./init.ts";
import { update } from "./update.ts";

export { check } from "./deploy.ts";

const DEFAULT_ENERGY_LIMIT = 3_000_000;
/** This bounds a memo, and registered data. */
const LONGEST_DATA = 256;
const NOBODY: Sender = { address: ZERO_ACCOUNT, holder: undefined, account: ZERO_ACCOUNT };
const NAME_RULE = `a name has at most ${LONGEST_NAME} ASCII letters, digits and punctuation marks`;

export function execute(
  environment: Environment,
  transaction: ConcordiumTransaction | RatesUpdate,
  tracer: Tracer | undefined,
): Result {
  if (transaction.kind === "other" && transaction.type === "rates") {
    environment.settings.setRates(transaction);
    return { outcome: "success", events: [] };
  }
  const execution =
    transaction.kind === "view" ? beginView(environment, transaction, tracer) : begin(environment, transaction, tracer);
  if (typeof execution === "string") return refused(execution);
  const { energy, trace } = execution;
  const result = emptyResult();
  let failure: Failure | undefined;
  try {
    failure = perform(execution, transaction, result);
  } catch (thrown) {
    failure = abortedBy(thrown);
  }
  if (failure) describeFailure(result, failure);
  else result.events = eventsOf(trace);
  if (transaction.kind !== "deploy" && transaction.kind !== "other") result.gas = energy.gasUsed;
  if (transaction.kind !== "view") result.fee = environment.settings.priceOf(energy.used);
  result.energy = energy.used;
  result.details = {
    rejectReason: failure?.reason,
    trace: failure ? [] : trace,
    energy: energy.parts,
  } satisfies Details;
  return result;
}

/** With every field of a call, so that results share one shape. */
function emptyResult(): Result {
  return {
    outcome: "success",
    returnBytes: undefined,
    origin: undefined,
    events: undefined,
    gas: undefined,
    energy: undefined,
    fee: undefined,
    details: undefined,
    stateHash: undefined,
  };
}

function describeFailure(result: Result, failure: Failure): void {
  result.outcome = failure.outcome;
  result.code = failure.code;
  result.message = failure.explain();
  result.returnBytes = failure.returnBytes;
  result.origin = failure.origin;
}

function senderOf({ accounts, world }: Environment, address: string): Sender | undefined {
  const account = accounts.find(address);
  if (account) return { address, holder: account.address, account: address };
  const instance = world.repository.instance(address);
  return instance && { address, holder: address, account: instance.owner };
}

function beginView(environment: Environment, transaction: UpdateTransaction, tracer: Tracer | undefined): Execution {
  const { sender: address, energyLimit = DEFAULT_ENERGY_LIMIT, quota = energyLimit, gasLimit } = transaction;
  const sender = senderOf(environment, address) ?? NOBODY;
  const energy = new Energy(Math.min(energyLimit, quota), gasLimit);
  return new Execution(environment, energy, tracer, sender, transaction.invoker ?? sender.account, undefined, 0n);
}

/** Gives the reason instead, if the transaction would not get into a block. */
function begin(
  environment: Environment,
  transaction: ConcordiumTransaction,
  tracer: Tracer | undefined,
): Execution | string {
  const { settings, world, accounts, reserves } = environment;
  const { protocol } = settings;
  const { payer = transaction.sender } = transaction;
  const sender = senderOf(environment, transaction.sender);
  if (!sender) return `there is no account ${transaction.sender} to send from`;
  const isSponsored = payer !== sender.holder;
  if ((isSponsored || sender.address !== sender.account) && accounts.find(payer)?.address !== payer) {
    return `no account that could pay was made with the address ${payer}`;
  }
  const invoker = transaction.kind === "call" ? transaction.invoker : undefined;
  if (isSponsored && !protocol.sponsors && invoker === undefined && sender.address === sender.account) {
    return `sponsors came with protocol 10, and this is ${protocol.number}`;
  }
  const size = payloadBytes(transaction);
  if (size > protocol.largestPayload) {
    return payloadProblem(transaction, protocol) ?? `the payload has ${size} bytes, over ${protocol.largestPayload}`;
  }

  const amount = isSponsored ? 0n : amountOf(transaction);
  const reserved = reserves.total(payer);
  const isGiven = transaction.energyLimit !== undefined;
  let limit = transaction.energyLimit ?? DEFAULT_ENERGY_LIMIT;
  let deposit = settings.priceOf(limit);
  if (!world.ledger.covers(payer, reserved + (isGiven ? deposit : deposit + amount))) {
    const balance = world.ledger.balance(payer);
    if (isGiven)
      return `${payer} has ${balance} microCCD, and the energy limit needs a deposit of ${deposit}${mentionReserved(reserved)}`;
    limit = settings.energyFor(balance - reserved - amount);
    deposit = settings.priceOf(limit);
  }
  const header = headerEnergy(transaction);
  if (limit < header) {
    if (isGiven) return `the energy limit of ${limit} NRG is below the ${header} that the header alone costs`;
    const sent = amount > 0n ? `send ${amount} and ` : "";
    return `${payer} has ${world.ledger.balance(payer)} microCCD, which is too little to ${sent}pay the fee${mentionReserved(reserved)}`;
  }
  const { quota = limit } = transaction;
  const energy = new Energy(Math.max(header, Math.min(limit, quota)), gasLimitOf(transaction));
  energy.charge("header", header);
  return new Execution(environment, energy, tracer, sender, invoker ?? sender.account, payer, deposit);
}

function gasLimitOf(transaction: ConcordiumTransaction): number | undefined {
  return transaction.kind === "deploy" || transaction.kind === "other" ? undefined : transaction.gasLimit;
}

function perform(execution: Execution, transaction: ConcordiumTransaction, result: Result): Failure | undefined {
  const problem = payloadProblem(transaction, execution.protocol);
  if (problem !== undefined) return unreadable(problem);
  if (execution.sender === NOBODY && transaction.sender !== NO_SENDER) {
    return (transaction.sender.startsWith("<") ? missingInstance : missingAccount)(transaction.sender);
  }
  switch (transaction.kind) {
    case "deploy":
      return deploy(execution, transaction, result);
    case "init":
      return init(execution, transaction, result);
    case "other":
      return performForAccount(execution, transaction);
    default:
      return update(execution, transaction, result);
  }
}

/** Why the node could not read the payload. */
function payloadProblem(transaction: ConcordiumTransaction, protocol: Protocol): string | undefined {
  if (transaction.kind === "deploy") return envelopeProblem(transaction.code, protocol);
  if (transaction.kind === "other") return dataProblem(transaction, protocol);
  const { contract, parameter } = transaction;
  if (parameter.length > protocol.largestParameter) {
    return `the parameter has ${parameter.length} bytes, and protocol ${protocol.number} allows ${protocol.largestParameter}`;
  }
  if (transaction.kind === "init") {
    return isContractName(contract)
      ? undefined
      : `${quote(INIT_PREFIX + contract)} is no init name: ${NAME_RULE}, and no dot`;
  }
  const { entry } = transaction;
  return isReceiveName(contract, entry)
    ? undefined
    : `${quote(`${contract}.${entry}`)} is no receive name: ${NAME_RULE}`;
}

function dataProblem(transaction: AccountTransaction, protocol: Protocol): string | undefined {
  if (transaction.type === "keys") return undefined;
  const [what, bytes] = transaction.type === "data" ? ["data", transaction.data] : ["memo", transaction.memo];
  if (!bytes) return undefined;
  if (what === "memo" && !protocol.memos) return `memos came with protocol 2, and this is ${protocol.number}`;
  if (bytes.length <= LONGEST_DATA) return undefined;
  return `the ${what} has ${bytes.length} bytes, over the limit of ${LONGEST_DATA}`;
}

function eventsOf(trace: readonly TraceElement[]): readonly RawEvent[] {
  if (trace.length === 1 && "events" in trace[0]) return trace[0].events;
  const events: RawEvent[] = [];
  for (const element of trace) if ("events" in element) for (const event of element.events) events.push(event);
  return events;
}
