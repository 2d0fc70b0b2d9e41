import type { InstanceRecord } from "../../../chain/index.ts";
import { nested, type Task } from "../../../machine/index.ts";
import { formatAccountAddress } from "../address.ts";
import type { RejectReason } from "../details.ts";
import { PRICES } from "../energy.ts";
import { Failure, missingContract, missingInstance, missingModule } from "../failures.ts";
import { FAILURE_CODES, type Request, type Response, type V1Frame } from "../frame.ts";
import { callV0 } from "./call-v0.ts";
import { callV1 } from "./call-v1.ts";
import { answerQuery } from "./queries.ts";
import { transfer } from "./transfer.ts";

type RequestOf<Kind> = Extract<Request, { kind: Kind }>;

const DONE: Response = {};
const CODES_BY_REASON: Partial<Record<RejectReason["kind"], number>> = {
  AmountTooLarge: FAILURE_CODES.insufficientFunds,
  InvalidAccountReference: FAILURE_CODES.missingAccount,
  InvalidReceiveMethod: FAILURE_CODES.missingEntrypoint,
};

/** The node's side of an interrupt, between two stretches of a V1 contract. */
export function* respond(frame: V1Frame, request: Request): Task<Response> {
  const { execution, state } = frame;
  publish(frame);
  let response: Response;
  if (request.kind === "transfer" || request.kind === "upgrade" || request.kind === "call") {
    const { trace, protocol } = execution;
    const { address } = frame.message;
    trace.push({ kind: "Interrupted", address, events: frame.takeEvents() });
    if (request.kind === "call") response = yield* call(frame, request);
    else response = request.kind === "transfer" ? pay(frame, request) : upgrade(frame, request);
    if (response === FAILURE_CODES.missingContract && !protocol.tracesMissingCallee) trace.pop();
    else trace.push({ kind: "Resumed", address, success: succeeded(response) });
  } else {
    response = answerQuery(execution, request);
  }
  if (succeeded(response)) frame.phantomBalance = 0n;
  state.resumeIn(frame.version.use());
  return response;
}

function succeeded(response: Response): boolean {
  return typeof response !== "number" && response.rejection === undefined;
}

/** Lets a re-entrant call see the state so far. */
function publish(frame: V1Frame): void {
  const { execution, state, message, resumesIn } = frame;
  state.log?.flush();
  if (state.changed || execution.protocol.keepsGeneration) {
    execution.publish(message.address, frame.version, state.changed);
    frame.resumesIn = undefined;
  } else if (resumesIn) {
    // A defect of protocols 4 and 5: the call goes on in the state that it came from, where no failure undoes its writes.
    frame.version = resumesIn === "stored" ? execution.thaw(message.address) : resumesIn;
  }
  state.changed = false;
}

function pay(frame: V1Frame, { to, amount }: RequestOf<"transfer">): Response {
  const failure = transfer(frame.execution, frame.asSender(), to, amount);
  if (failure) return failed(frame, "a transfer", failure, CODES_BY_REASON[failure.reason.kind] as number);
  if (frame.execution.tracer) frame.show({ kind: "transfer", to: formatAccountAddress(to), amount });
  return DONE;
}

function* call(frame: V1Frame, { address, entry, parameter, amount }: RequestOf<"call">): Task<Response> {
  const { execution } = frame;
  const callee = execution.environment.modules.contractAt(address);
  if (!callee) return failed(frame, "a call", missingInstance(address), FAILURE_CODES.missingContract);
  const depth = frame.message.depth + 1;
  const message = { sender: frame.asSender(), address, contract: callee.name, entry, parameter, amount, depth };
  const stamp = execution.publicationOf(frame.message.address)?.stamp ?? 0;
  const checkpoint = execution.checkpoint();
  const isV0 = callee.module.version === 0;
  let result: Uint8Array | Failure | undefined;
  try {
    result = isV0
      ? yield* nested(callV0(execution, message, respond))
      : yield* nested(callV1(execution, callee, message, respond));
  } catch (thrown) {
    // A query that reaches its gas limit pays for no state of a call that had not ended.
    execution.rollback(checkpoint);
    throw thrown;
  }
  if (result instanceof Failure) {
    execution.rollback(checkpoint);
    if (isV0) return failed(frame, "a call", result, FAILURE_CODES.v0CallFailed);
    if (result.outcome === "rejected") return { rejection: result.code, data: result.returnBytes };
    return failed(frame, "a call", result, CODES_BY_REASON[result.reason.kind] ?? FAILURE_CODES.calleeTrapped);
  }
  if (isV0) execution.reverseTraceFrom(checkpoint.trace);
  return { data: result, stateUpdated: adoptState(frame, stamp) };
}

/** After a call that succeeded. Tells whether a re-entrant call has left a newer state. */
function adoptState(frame: V1Frame, stampBefore: number): boolean {
  const { execution, state, message } = frame;
  const published = execution.publicationOf(message.address);
  const isUpdated = (published?.stamp ?? 0) !== stampBefore;
  if (isUpdated) state.voidHandles();
  if (isUpdated || !execution.protocol.keepsGeneration) {
    frame.version = published?.version ?? execution.thaw(message.address);
    frame.resumesIn = published ? undefined : "stored";
  }
  return isUpdated;
}

function upgrade(frame: V1Frame, { module: hash }: RequestOf<"upgrade">): Response {
  const { execution, contract } = frame;
  const { energy, world } = execution;
  const { address } = frame.message;
  energy.charge("base", PRICES.init);
  const module = execution.environment.modules.find(hash);
  if (!module) return failed(frame, "an upgrade", missingModule(hash), FAILURE_CODES.upgradeMissingModule);
  if (module.version === 0) {
    return failed(frame, "an upgrade", { explain: () => `module ${hash} is V0` }, FAILURE_CODES.upgradeToV0);
  }
  energy.charge("lookups", module.lookupEnergy(execution.protocol));
  if (!module.contracts.has(contract.name)) {
    return failed(frame, "an upgrade", missingContract(module, contract.name), FAILURE_CODES.upgradeMissingContract);
  }
  energy.charge("base", PRICES.createInstance);
  world.repository.setInstance(address, { ...(world.repository.instance(address) as InstanceRecord), module: hash });
  execution.trace.push({ kind: "Upgraded", address, from: contract.module.hash, to: hash });
  frame.show({ kind: "note", text: `upgraded to module ${hash}` });
  return DONE;
}

/** The contract learns only the code. The call tree says why. */
function failed(frame: V1Frame, what: string, failure: Pick<Failure, "explain">, code: number): number {
  if (frame.execution.tracer) frame.show({ kind: "note", text: `${what} failed: ${failure.explain()}` });
  return code;
}
