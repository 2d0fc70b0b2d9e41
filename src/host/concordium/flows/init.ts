import type { Result } from "../../../chain/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import { runTask } from "../../../machine/index.ts";
import { PRICES } from "../energy.ts";
import type { Execution } from "../execution.ts";
import { Failure, missingContract, missingModule, runtimeFailure } from "../failures.ts";
import { V0Frame, V1Frame, type ConcordiumFrame, type Message } from "../frame.ts";
import type { Contract } from "../modules.ts";
import type { InitTransaction } from "../transactions.ts";
import { Freeze, StateVersion, TrieStore } from "../trie/index.ts";
import { takeAddress } from "../next-address.ts";
import { showState } from "./call-v0.ts";
import { fault, rejection, run } from "./run.ts";

export function init(execution: Execution, transaction: InitTransaction, result: Result): Failure | undefined {
  const { energy, world, sender } = execution;
  const { amount, parameter, contract: name, module: hash } = transaction;
  energy.charge("base", PRICES.init);
  const shortfall = execution.lacksFunds(sender, amount);
  if (shortfall) return shortfall;
  const module = execution.environment.modules.find(hash);
  if (!module) return missingModule(hash);
  energy.charge("lookups", module.lookupEnergy(execution.protocol));
  const contract = module.contracts.get(name);
  if (!contract) return missingContract(module, name);

  const address = takeAddress(world);
  const message = { sender, address, contract: name, entry: undefined, parameter, amount, depth: 0 };
  const frame = (module.version === 0 ? initV0 : initV1)(execution, contract, message);
  if (frame instanceof Failure) return frame;
  energy.charge("base", PRICES.createInstance);
  world.repository.setInstance(address, { module: hash, owner: sender.address, contract: name });
  execution.pay(sender, address, amount);
  const [{ version }, { events }] = [module, frame];
  execution.trace.push({
    kind: "Initialized",
    version,
    module: hash,
    address,
    contract: name,
    amount,
    parameter,
    events,
  });
  result.address = address;
  result.origin = contract.origin;
  result.returnBytes = frame instanceof V1Frame ? frame.output.finish() : undefined;
  return undefined;
}

function initV0(execution: Execution, contract: Contract, message: Message): ConcordiumFrame | Failure {
  const frame = new V0Frame(execution, message, contract, NO_BYTES);
  const code = runTask(run(frame, contract.init));
  const failure = code instanceof Failure ? fault(frame, code) : failureOf(frame, code, undefined);
  showState(frame);
  frame.leave(failure);
  if (failure) return failure;
  execution.energy.charge("storage", frame.state.length);
  execution.environment.byteStates.set(message.address, frame.state.finish());
  return frame;
}

function initV1(execution: Execution, contract: Contract, message: Message): ConcordiumFrame | Failure {
  const version = StateVersion.thaw(new TrieStore(execution.world.state, message.address));
  const frame = new V1Frame(execution, message, contract, version, undefined);
  const code = runTask(run(frame, contract.init));
  const output = frame.output.finish();
  const failure = code instanceof Failure ? code : failureOf(frame, code, output);
  frame.leave(failure, failure ? undefined : output);
  if (failure) return failure;
  const freeze = new Freeze(version.use());
  execution.energy.charge("storage", freeze.size);
  freeze.save();
  return frame;
}

function failureOf(frame: ConcordiumFrame, code: number, output: Uint8Array | undefined): Failure | undefined {
  if (code < 0) return rejection(frame, code, output);
  const explain = (): string => `the init function returned ${code}, and must return 0 or a negative code`;
  return code === 0 ? undefined : fault(frame, runtimeFailure(explain));
}
