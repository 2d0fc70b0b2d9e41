// The transactions of an account that run no contract.
import { NO_KEYS } from "../account-keys.ts";
import { parseAccountAddress } from "../address.ts";
import type { RejectReason } from "../details.ts";
import { PRICES } from "../energy.ts";
import type { Execution } from "../execution.ts";
import { amountTooLarge, Failure, missingAccount } from "../failures.ts";
import { totalOf } from "../reserves.ts";
import type { AccountTransaction, KeysTransaction, ScheduleTransaction } from "../transactions.ts";
import { transfer } from "./transfer.ts";

const LARGEST_AMOUNT = 2n ** 64n - 1n;

export function performForAccount(execution: Execution, transaction: AccountTransaction): Failure | undefined {
  switch (transaction.type) {
    case "data":
      return void execution.energy.charge("base", PRICES.registerData);
    case "schedule":
      return transferWithSchedule(execution, transaction);
    case "keys":
      return updateKeys(execution, transaction);
    default:
      return transfer(execution, execution.sender, parseAccountAddress(transaction.to), transaction.amount);
  }
}

function refusal(reason: RejectReason, message: string): Failure {
  return new Failure("refused", reason, () => message);
}

/** The order of the checks is the node's (`handleTransferWithSchedule`). */
function transferWithSchedule(execution: Execution, transaction: ScheduleTransaction): Failure | undefined {
  const { energy, environment, sender, protocol } = execution;
  const { to, releases, hash } = transaction;
  const toItself = { tag: 32, kind: "ScheduledSelfTransfer", address: sender.address } as const;
  const selfTransfer = refusal(toItself, "an account cannot send a scheduled transfer to itself");
  energy.charge("base", PRICES.release * releases.length);
  if (!protocol.aliases && to === sender.address) return selfTransfer;
  const amount = totalOf(releases);
  const failure = scheduleFailure(execution, transaction) ?? execution.lacksFunds(sender, amount);
  if (failure) return failure;
  const receiver = environment.accounts.find(to)?.address;
  if (receiver === undefined) return missingAccount(to);
  if (receiver === sender.holder) return selfTransfer;
  execution.pay(sender, receiver, amount);
  environment.reserves.lock(
    receiver,
    releases.map((release) => ({ ...release, transaction: hash })),
  );
  return undefined;
}

function scheduleFailure({ world, sender }: Execution, { releases }: ScheduleTransaction): Failure | undefined {
  const empty = refusal({ tag: 29, kind: "ZeroScheduledAmount" }, "a schedule needs releases, each of more than 0");
  if (!releases[0]?.amount) return empty;
  if (releases[0].time < world.block.time) {
    const message = `the first release is at ${releases[0].time} ms, and block time is ${world.block.time} ms`;
    return refusal({ tag: 31, kind: "FirstScheduledReleaseExpired" }, message);
  }
  let total = 0n;
  for (const [index, { time, amount }] of releases.entries()) {
    if (index > 0 && time <= releases[index - 1].time) {
      return refusal({ tag: 30, kind: "NonIncreasingSchedule" }, `release ${index} is no later than the one before it`);
    }
    if (amount === 0n) return empty;
    if ((total += amount) > LARGEST_AMOUNT) return amountTooLarge(sender.address, amount);
  }
  return undefined;
}

/** The order of the checks is the node's (`handleUpdateCredentialKeys`). */
function updateKeys(execution: Execution, { credential, keys, signers }: KeysTransaction): Failure | undefined {
  const { accounts } = execution.environment;
  const holder = execution.sender.holder as string;
  const { threshold, members } = accounts.find(holder)?.keys ?? NO_KEYS;
  execution.energy.charge("base", PRICES.heldCredential * members.length + PRICES.newKey * keys.members.length);
  if (keys.threshold > keys.members.length) {
    const message = `the threshold of ${keys.threshold} is above the number of keys`;
    return refusal({ tag: 24, kind: "InvalidCredentialKeySignThreshold" }, message);
  }
  if (credential === undefined) {
    return refusal({ tag: 21, kind: "NonExistentCredentialID" }, "the account has no credential of that id");
  }
  if (!signers.includes(credential)) {
    return refusal({ tag: 37, kind: "CredentialHolderDidNotSign" }, `credential ${credential} has not signed`);
  }
  const updated = members.map(([index, old]) => [index, index === credential ? keys : old] as const);
  accounts.setKeys(holder, { threshold, members: updated });
  return undefined;
}
