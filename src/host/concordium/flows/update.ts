import type { Result } from "../../../chain/index.ts";
import { runTask } from "../../../machine/index.ts";
import type { Execution } from "../execution.ts";
import { abortedBy, Failure, missingInstance } from "../failures.ts";
import type { ReceiveMessage } from "../frame.ts";
import type { Contract } from "../modules.ts";
import type { UpdateTransaction } from "../transactions.ts";
import { callV0 } from "./call-v0.ts";
import { callV1 } from "./call-v1.ts";
import { respond } from "./interrupts.ts";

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
    const failure = runTask(callV0(execution, message, respond));
    // A V0 contract hands on neither the return value nor the error of a V1 contract.
    if (failure) failure.returnBytes = undefined;
    else execution.settleStates(!isView);
    return failure;
  }
  const returned = isView
    ? queryV1(execution, contract, message)
    : runTask(callV1(execution, contract, message, respond));
  if (returned instanceof Failure) return returned;
  execution.settleStates(!isView);
  result.returnBytes = returned;
  result.origin = { module: contract.module.hash, contract: contract.name, entry };
  return undefined;
}

function queryV1(execution: Execution, contract: Contract, message: ReceiveMessage): Uint8Array | Failure {
  let returned: Uint8Array | Failure;
  try {
    returned = runTask(callV1(execution, contract, message, respond));
  } catch (thrown) {
    returned = abortedBy(thrown);
    // A gas limit is billed as a trap. Any other abort ends the query where it is.
    if (returned.outcome !== "out-of-gas" || returned.reason.kind === "OutOfEnergy") return returned;
  }
  if (!(returned instanceof Failure)) return returned;
  // The node bills a failed query for the states that it published on the way (`invokeContract`).
  execution.settleStates(false);
  // Unlike an update, it misses the funds before the entrypoint.
  const isMissing = returned.reason.kind === "InvalidReceiveMethod";
  return (isMissing && execution.lacksFunds(message.sender, message.amount)) || returned;
}
