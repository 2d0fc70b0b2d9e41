import type { Task } from "../../../machine/index.ts";
import type { Execution } from "../execution.ts";
import { Failure, missingEntrypoint } from "../failures.ts";
import { V1Frame, type ReceiveMessage } from "../frame.ts";
import { functionFor, type Contract } from "../modules.ts";
import { StateVersion, TrieStore } from "../trie/index.ts";
import { respond } from "./interrupts.ts";
import { admitCall, rejection, run, updated } from "./run.ts";

/** Gives the return value, or a failure that the caller must roll back. */
export function* callV1(execution: Execution, contract: Contract, message: ReceiveMessage): Task<Uint8Array | Failure> {
  const { address, sender, amount, entry } = message;
  admitCall(execution, message);
  const functionIndex = message.contract === contract.name ? functionFor(contract, entry) : undefined;
  if (functionIndex === undefined) return missingEntrypoint(contract, message.contract, entry);
  const shortfall = execution.lacksFunds(sender, amount);
  if (shortfall) return shortfall;
  execution.energy.charge("lookups", contract.module.lookupEnergy(execution.protocol));
  execution.pay(sender, address, amount);

  const published = execution.publicationOf(address)?.version;
  const version = published?.fork() ?? StateVersion.thaw(new TrieStore(execution.world.state, address));
  const frame = new V1Frame(execution, message, contract, version, respond);
  frame.forkedFrom = published;
  // The node adds the amount to the balance without taking it off first.
  if (sender.address === address) frame.phantomBalance = amount;

  const result = yield* run(frame, functionIndex);
  const output = frame.output.finish();
  if (result instanceof Failure || result < 0) {
    const failure = result instanceof Failure ? result : rejection(frame, result, output);
    frame.leave(failure);
    return failure;
  }
  if (frame.state.changed) execution.publish(address, frame.version, true);
  execution.trace.push(updated(frame));
  frame.leave(undefined, output);
  return output;
}
