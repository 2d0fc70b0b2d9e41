import type { Result } from "../../../chain/index.ts";
import { runTask } from "../../../machine/index.ts";
import type { Execution } from "../execution.ts";
import { Failure, missingInstance } from "../failures.ts";
import type { UpdateTransaction } from "../transactions.ts";
import { callV0 } from "./call-v0.ts";
import { callV1 } from "./call-v1.ts";

/** An update, or the query that the node calls invoke. */
export function update(execution: Execution, transaction: UpdateTransaction, result: Result): Failure | undefined {
  const { address, entry, parameter, amount } = transaction;
  const isView = transaction.kind === "view";
  const contract = execution.environment.modules.contractAt(address);
  if (!contract) return missingInstance(address);
  const message = {
    sender: execution.sender,
    address,
    contract: transaction.contract,
    entry,
    parameter,
    amount,
    depth: 0,
  };
  if (contract.module.version === 0) {
    const failure = runTask(callV0(execution, message));
    // A V0 contract hands on neither the return value nor the error of a V1 contract.
    if (failure) failure.returnBytes = undefined;
    else execution.settleStates(!isView);
    return failure;
  }
  const returned = runTask(callV1(execution, contract, message));
  if (returned instanceof Failure) {
    // The node bills a failed query for the states that it published on the way.
    if (isView) execution.settleStates(false);
    return returned;
  }
  execution.settleStates(!isView);
  result.returnBytes = returned;
  result.origin = { module: contract.module.hash, contract: contract.name, entry };
  return undefined;
}
