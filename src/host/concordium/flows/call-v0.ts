import { NO_BYTES } from "../../../common/bytes.ts";
import { nested, type Task } from "../../../machine/index.ts";
import { formatAccountAddress } from "../address.ts";
import { PRICES } from "../energy.ts";
import type { Checkpoint, Execution } from "../execution.ts";
import { abort, abortedBy, Failure, missingEntrypoint, missingInstance, runtimeFailure } from "../failures.ts";
import { V0Frame, type Action, type ReceiveMessage, type Respond } from "../frame.ts";
import type { Contract } from "../modules.ts";
import { callV1 } from "./call-v1.ts";
import { admitCall, fault, rejection, run, updated } from "./run.ts";
import { transfer } from "./transfer.ts";

/** The actions that are still to be carried out, next first. */
interface Agenda {
  readonly frame: V0Frame;
  readonly action: Action;
  readonly rest: Agenda | undefined;
}

/** The right side of an `or`, with all that was to follow it. */
interface Alternative {
  readonly checkpoint: Checkpoint;
  /** The tracer's, if there is one. */
  readonly mark: number;
  readonly agenda: Agenda;
}

/** Calls a V0 instance and carries out all that follows from it. After a failure, the caller must roll back. */
export function callV0(execution: Execution, message: ReceiveMessage, respond: Respond): Task<Failure | undefined> {
  return new ActionRunner(execution, respond).run(message);
}

/**
 * An `or` covers not only its left side but all that comes after it, in the trees of other instances too. So one runner
 * takes a whole cascade of V0 sends, with an agenda in place of recursion.
 */
class ActionRunner {
  private agenda: Agenda | undefined = undefined;
  private readonly alternatives: Alternative[] = [];
  /** It stays open in the call tree, and the rest of the cascade is listed under it. */
  private first: V0Frame | undefined = undefined;

  constructor(
    private readonly execution: Execution,
    private readonly respond: Respond,
  ) {}

  *run(message: ReceiveMessage): Task<Failure | undefined> {
    let failure = yield* attempt(this.send(message));
    for (;;) {
      if (failure && !this.backtrack(failure)) break;
      failure = undefined;
      if (!this.agenda) break;
      failure = yield* attempt(this.step(this.agenda));
    }
    this.first?.leave(failure);
    return failure?.outcome === "out-of-gas" ? abort(failure) : failure;
  }

  private backtrack(failure: Failure): boolean {
    const alternative = failure.outcome === "out-of-gas" ? undefined : this.alternatives.pop();
    if (!alternative) return false;
    const { execution } = this;
    execution.rollback(alternative.checkpoint);
    execution.tracer?.undo(alternative.mark);
    execution.tracer?.add({ kind: "note", text: `undid all since the last "or", because ${failure.explain()}` });
    this.agenda = alternative.agenda;
    return true;
  }

  private *step({ frame, action, rest }: Agenda): Task<Failure | undefined> {
    const { execution } = this;
    this.agenda = rest;
    if (action.kind === "accept") return undefined;
    if (action.kind === "transfer") return this.pay(frame, action.to, action.amount);
    if (action.kind === "send") {
      const { address, contract, entry, parameter, amount } = action;
      const { depth } = frame.message;
      return yield* this.send({ sender: frame.asSender(), address, contract, entry, parameter, amount, depth });
    }
    execution.energy.charge("base", PRICES.combineActions);
    const right = { frame, action: action.right, rest };
    if (action.kind === "or") {
      this.alternatives.push({
        checkpoint: execution.checkpoint(),
        mark: execution.tracer?.mark() ?? 0,
        agenda: right,
      });
    }
    this.agenda = { frame, action: action.left, rest: action.kind === "and" ? right : rest };
    return undefined;
  }

  private pay(frame: V0Frame, to: Uint8Array, amount: bigint): Failure | undefined {
    const failure = transfer(this.execution, frame.asSender(), to, amount);
    if (failure || !this.execution.tracer) return failure;
    const account = formatAccountAddress(to);
    if (frame === this.first) frame.show({ kind: "transfer", to: account, amount });
    else frame.show({ kind: "note", text: `${frame.message.address} sent ${amount} microCCD to ${account}` });
    return undefined;
  }

  private *send(message: ReceiveMessage): Task<Failure | undefined> {
    const { execution } = this;
    const contract = execution.environment.modules.contractAt(message.address);
    if (!contract) return missingInstance(message.address);
    if (contract.module.version === 0) return yield* this.receive(contract, message);
    const start = execution.trace.length;
    const result = yield* nested(callV1(execution, contract, message, this.respond));
    if (result instanceof Failure) return result;
    execution.reverseTraceFrom(start);
    return undefined;
  }

  /** Runs a V0 entrypoint, and puts its action at the head of the agenda. */
  private *receive(contract: Contract, message: ReceiveMessage): Task<Failure | undefined> {
    const { execution } = this;
    const { energy, environment } = execution;
    const state = environment.byteStates.get(message.address) as Uint8Array;
    energy.charge("lookups", Math.floor(state.length / PRICES.v0StateBytesPerEnergy));
    admitCall(execution, message);
    const shortfall = execution.lacksFunds(message.sender, message.amount);
    if (shortfall) return shortfall;
    const functionIndex = message.contract === contract.name ? contract.entrypoints.get(message.entry) : undefined;
    if (functionIndex === undefined) return missingEntrypoint(contract, message.contract, message.entry);
    energy.charge("lookups", contract.module.lookupEnergy(execution.protocol));

    const frame = new V0Frame(execution, message, contract, state);
    const action = actionOf(frame, yield* run(frame, functionIndex));
    if (action instanceof Failure) {
      frame.leave(action);
      return action;
    }
    showState(frame);
    if (this.first) frame.leave(undefined);
    else this.first = frame;
    energy.charge("storage", frame.state.length);
    if (frame.state.owned) environment.byteStates.set(message.address, frame.state.finish());
    execution.pay(message.sender, message.address, message.amount);
    execution.trace.push(updated(frame));
    this.agenda = { frame, action, rest: this.agenda };
    return undefined;
  }
}

export function showState({ execution, state }: V0Frame): void {
  if (state.owned) execution.tracer?.add({ kind: "write", key: NO_BYTES, value: state.finish() });
}

function actionOf(frame: V0Frame, result: number | Failure): Action | Failure {
  if (result instanceof Failure) return fault(frame, result);
  if (result < 0) return rejection(frame, result);
  const explain = (): string => `the entrypoint returned ${result}, and has made no action with that number`;
  return frame.actions[result] ?? fault(frame, runtimeFailure(explain));
}

function* attempt(task: Task<Failure | undefined>): Task<Failure | undefined> {
  try {
    return yield* task;
  } catch (thrown) {
    return abortedBy(thrown);
  }
}
