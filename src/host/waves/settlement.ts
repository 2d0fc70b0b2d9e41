// What the node checks after a contract has returned 0, when it turns the effects into an executed transaction. The
// contract never learns of these failures.
import { decodeUtf8Leniently, fromByteString } from "../../common/bytes.ts";
import { assetBytes, CONTRACT_ID_BYTES, ENVELOPE_BYTES, keyProblem } from "./admission.ts";
import { CODE, NodeFailure } from "./codes.ts";
import type { Call } from "./frame.ts";
import { ADDRESS_BYTES, ID_BYTES, isId, SYSTEM_TOKEN } from "./ids.ts";
import type { Run } from "./run.ts";
import type { Operation, Write } from "./transaction.ts";

/** `ContractTransactionValidation.MaxExecutedTransactionBytes`. */
const MOST_EXECUTED_BYTES = 300 * 1024;
/** An executed transaction of version 1, which records an update: the length of the update, and no results. */
const EXECUTED_UPDATE_BYTES = ENVELOPE_BYTES + 4 + 2;
/** Version 5 has a length, two maps, the results' hash, two empty lists, a status and three absent fields. */
const EXECUTED_BYTES = ENVELOPE_BYTES + 4 + 2 * 4 + (2 + ID_BYTES) + 2 * 2 + 4 + 3;
/** A contract's place in the map of results or of operations: its id and a count. */
const LISTING_BYTES = CONTRACT_ID_BYTES + 4;
/** What an operation holds besides the id of its asset or lease, and an asset's name and description. */
const AFTER_ID_BYTES = { issue: 15, reissue: 9, burn: 9, lease: 9 + ADDRESS_BYTES, "cancel-lease": 0 };
const PLAIN_KEY = /^[ -~]{1,100}$/;

/** Returns the first reason that the node drops a transaction of this size, whose outermost call has succeeded. */
export function settlementFailure(run: Run, outermost: Call, transactionBytes: number): NodeFailure | undefined {
  const problem = keysProblem(run.writes) ?? resultsSizeProblem(run, transactionBytes);
  if (problem) return new NodeFailure(CODE.badArgument, problem);
  return run.objection ?? (run.operations.length > 0 ? spentLease(run, outermost) : undefined);
}

/** The size of an update is bounded only by that of the executed transaction that holds it. */
export function updateSizeProblem(transactionBytes: number): string | undefined {
  return executedSizeProblem(EXECUTED_UPDATE_BYTES + transactionBytes);
}

/** `ContractTransactionValidation.validateResults`. */
function keysProblem(writes: readonly Write[]): string | undefined {
  for (const { key } of writes) {
    const problem = PLAIN_KEY.test(key) ? undefined : keyProblem("storage", decodeUtf8Leniently(fromByteString(key)));
    if (problem) return problem;
  }
}

function resultsSizeProblem({ writes, operations }: Run, transactionBytes: number): string | undefined {
  let fixed = EXECUTED_BYTES + transactionBytes;
  for (const operation of operations) fixed += 2 + operationBytes(operation);
  // This bound counts every write, and spares nearly all transactions the exact count.
  let bound = fixed + operations.length * LISTING_BYTES;
  for (const write of writes) bound += LISTING_BYTES + entryBytes(write);
  if (bound <= MOST_EXECUTED_BYTES) return undefined;
  const latest = [...new Map(writes.map((write) => [`${write.contract} ${write.key}`, write])).values()];
  const listings = countContracts(latest) + countContracts(operations);
  return executedSizeProblem(latest.reduce((sum, write) => sum + entryBytes(write), fixed + listings * LISTING_BYTES));
}

/** `ContractTransactionValidation.validateSize`. */
function executedSizeProblem(bytes: number): string | undefined {
  if (bytes <= MOST_EXECUTED_BYTES) return undefined;
  return `the transaction and its results have ${bytes} bytes, and a block takes at most ${MOST_EXECUTED_BYTES} (300 KiB)`;
}

function countContracts(effects: readonly { contract: string }[]): number {
  return new Set(effects.map(({ contract }) => contract)).size;
}

function entryBytes({ key, value }: Write): number {
  return 2 + key.length + value.length;
}

/** `ContractAssetOperation.writeContractAssetOperationBytes`. */
function operationBytes({ kind, id, recipient = "", textBytes = 0 }: Operation): number {
  if (kind !== "transfer" && kind !== "payment") return ID_BYTES + AFTER_ID_BYTES[kind] + textBytes;
  return assetBytes(id) + (isId(recipient) ? CONTRACT_ID_BYTES : ADDRESS_BYTES) + 8;
}

/**
 * A contract that ends with less of the system token than it began with must still hold all that it has leased out
 * (`BalanceDiffValidation.apply`).
 */
function spentLease({ books, operations }: Run, outermost: Call): NodeFailure | undefined {
  const changes = new Map<string, bigint>();
  const add = (holder: string, amount: bigint): unknown => changes.set(holder, (changes.get(holder) ?? 0n) + amount);
  for (const { asset, amount } of outermost.payments) if (asset === SYSTEM_TOKEN) add(outermost.contract, amount);
  for (const { contract, id, amount, recipient } of operations) {
    if (id !== SYSTEM_TOKEN) continue;
    add(contract, -amount);
    add(recipient as string, amount);
  }
  for (const [contract, change] of changes) {
    if (change >= 0n) continue;
    const [balance, leased] = [books.balance(SYSTEM_TOKEN, contract), books.leasedBy(contract)];
    if (balance >= leased) continue;
    const message = `${contract} would be left with ${balance}, but has leased out ${leased}. Cancel a lease first`;
    return new NodeFailure(CODE.badTransfer, message);
  }
}
