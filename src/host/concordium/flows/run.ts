import { onInstance } from "../../../chain/kit/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { stringifyJson } from "../../../common/json.ts";
import { printable, quote } from "../../../common/text.ts";
import { sameFunctionType } from "../../../decode/index.ts";
import { highHalf, lowHalf, type Task } from "../../../machine/index.ts";
import { describeTrap, invoke } from "../../../engines/index.ts";
import type { RejectReason, TraceElement } from "../details.ts";
import { PRICES } from "../energy.ts";
import type { Execution } from "../execution.ts";
import { abort, abortedBy, Failure, runtimeFailure } from "../failures.ts";
import type { ConcordiumFrame, Message } from "../frame.ts";
import { linkerFor } from "../imports/index.ts";
import { ENTRYPOINT_TYPE } from "../modules.ts";
import { runMock } from "../mocks.ts";
import { rejectCodeName } from "../schema/index.ts";

const GAS_PER_INITIAL_PAGE = 100;
const LONGEST_SHOWN_ERROR = 300;
const NO_AMOUNT = [0, 0];

/** What every call of an entrypoint starts with. */
export function admitCall({ protocol, energy }: Execution, { depth }: Message): void {
  if (depth >= protocol.mostNestedCalls) {
    abort(runtimeFailure(() => `contracts called each other more than ${protocol.mostNestedCalls} deep`));
  }
  energy.charge("base", PRICES.call);
}

/** Runs an exported function, and gives what it returns or its trap. If it aborts, the frame has been left. */
export function* run(frame: ConcordiumFrame, functionIndex: number): Task<number | Failure> {
  const { energy, world, protocol } = frame.execution;
  const mock = world.repository.mocks.find(frame.message.address, frame.message.entry);
  if (mock) return runMock(frame, mock);
  const { program, version } = frame.contract.module;
  const { functions, memories } = program.module;
  const { body, type } = functions[functionIndex];
  if (!body || !sameFunctionType(type, ENTRYPOINT_TYPE)) {
    return runtimeFailure(() => `the export cannot run: it ${body ? "has the wrong type" : "is an imported function"}`);
  }
  const { amount } = frame.message;
  const words = amount === 0n ? NO_AMOUNT : [lowHalf(amount), highHalf(amount)];
  try {
    const gas = energy.startStretch() - GAS_PER_INITIAL_PAGE * (memories[0]?.minimum ?? 0);
    if (gas < 0) return energy.exhaustStretch();
    const ending = yield* onInstance(world.engine, program, linkerFor(protocol, version), frame, (instance) =>
      invoke(world.engine, instance.function(functionIndex), words, gas),
    );
    if (ending.kind === "exited") abort(ending.value as Failure);
    if (ending.kind === "out-of-gas") return energy.exhaustStretch();
    energy.endStretch(ending.gasLeft);
    if (ending.kind === "returned") return ending.results[0] as number;
    const failure = runtimeFailure(() => describeTrap(ending.trap, program));
    failure.stack = ending.trap.stack;
    return failure;
  } catch (thrown) {
    frame.leave(abortedBy(thrown));
    throw thrown;
  }
}

/**
 * An ending for which the chain's engine gives no figure, so that the node takes all the energy (`applyInitFun`,
 * `applyReceiveFun`, `resumeReceiveFun`).
 */
export function fault({ execution }: ConcordiumFrame, cause: Failure): Failure {
  execution.energy.burn();
  const failure = runtimeFailure(() => `${cause.explain()}. Concordium takes the whole energy limit for this`);
  failure.stack = cause.stack;
  return failure;
}

export function rejection(frame: ConcordiumFrame, code: number, returnBytes?: Uint8Array): Failure {
  const { address, contract, entry, parameter } = frame.message;
  const reason: RejectReason =
    entry === undefined
      ? { tag: 11, kind: "RejectedInit", code }
      : { tag: 12, kind: "RejectedReceive", code, address, receiveName: `${contract}.${entry}`, parameter };
  const failure = new Failure("rejected", reason, () => {
    const subject = quote(entry === undefined ? `init_${contract}` : `${contract}.${entry}`);
    const error = describeError(frame, code, returnBytes);
    return `${subject} rejected with code ${code}${error ? `: ${error}` : ""}`;
  });
  failure.code = code;
  failure.returnBytes = returnBytes;
  failure.origin = frame.origin;
  return failure;
}

function describeError(
  { execution, origin }: ConcordiumFrame,
  code: number,
  bytes: Uint8Array | undefined,
): string | undefined {
  const error = bytes?.length ? execution.environment.payloads.decode("error", bytes, origin) : undefined;
  const undecoded = bytes?.length ? `it returned ${toHex(bytes.subarray(0, LONGEST_SHOWN_ERROR))}` : undefined;
  const text = error === undefined ? (rejectCodeName(code) ?? undecoded) : printable(stringifyJson(error));
  return text && text.length > LONGEST_SHOWN_ERROR ? `${text.slice(0, LONGEST_SHOWN_ERROR)}...` : text;
}

export function updated({ message, contract: { module }, events }: ConcordiumFrame): TraceElement {
  const { address, sender, contract, entry = "", amount, parameter } = message;
  const { version } = module;
  return { kind: "Updated", version, address, instigator: sender.address, contract, entry, amount, parameter, events };
}
