import type { Task } from "../../../machine/index.ts";
import type { Execution } from "../execution.ts";
import { Failure, missingEntrypoint, runtimeFailure } from "../failures.ts";
import { V1Frame, type ReceiveMessage, type Respond } from "../frame.ts";
import { functionFor, type Contract } from "../modules.ts";
import { LONGEST_NAME } from "../names.ts";
import { admitCall, fault, rejection, run, updated } from "./run.ts";

const NAME_TOO_LONG = runtimeFailure(() => `<contract>.<entrypoint> has more than ${LONGEST_NAME} characters`);

/** Gives the return value, or a failure that the caller must roll back. */
export function* callV1(
  execution: Execution,
  contract: Contract,
  message: ReceiveMessage,
  respond: Respond,
): Task<Uint8Array | Failure> {
  const { address, sender, amount, entry } = message;
  admitCall(execution, message);
  const functionIndex = message.contract === contract.name ? functionFor(contract, entry) : undefined;
  if (functionIndex === undefined) return missingEntrypoint(contract, message.contract, entry);
  const shortfall = execution.lacksFunds(sender, amount);
  if (shortfall) return shortfall;
  execution.energy.charge("lookups", contract.module.lookupEnergy(execution.protocol));
  execution.pay(sender, address, amount);

  const published = execution.publicationOf(address)?.version;
  const version = published?.fork() ?? execution.thaw(address);
  const frame = new V1Frame(execution, message, contract, version, respond);
  if (!execution.protocol.keepsGeneration) frame.resumesIn = published;
  // The node adds the amount to the balance without taking it off first (`handleContractUpdateV1`).
  if (sender.address === address) frame.phantomBalance = amount;

  // Only a fallback gets this far with such a name. The node does not check it, and its engine then gives no figure.
  const isTooLong = contract.name.length + 1 + entry.length > LONGEST_NAME;
  const result = isTooLong ? fault(frame, NAME_TOO_LONG) : yield* run(frame, functionIndex);
  const output = frame.output.finish();
  if (result instanceof Failure || result < 0) {
    const cause = result instanceof Failure ? result : rejection(frame, result, output);
    const failure = frame.state.hasCrashed ? fault(frame, cause) : cause;
    frame.leave(failure);
    return failure;
  }
  if (frame.state.changed) execution.publish(address, frame.version, true);
  execution.trace.push(updated(frame));
  frame.leave(undefined, output);
  return output;
}
