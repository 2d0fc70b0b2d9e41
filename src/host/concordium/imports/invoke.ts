import { nesting } from "../../../chain/kit/index.ts";
import { toByteString, toHex } from "../../../common/bytes.ts";
import { gas, returnHalves, trap, type Memory, type Task } from "../../../machine/index.ts";
import { ACCOUNT_ADDRESS_LENGTH as ACCOUNT, formatContractAddress } from "../address.ts";
import type { Request, Response, V1Frame } from "../frame.ts";
import { isName, LONGEST_NAME } from "../names.ts";
import type { Protocol } from "../protocols.ts";
import { CONTRACT_ADDRESS_BYTES as CONTRACT } from "./common.ts";
import { parameterPrice, requireReceive, type HostFunctions } from "./define.ts";

const INTERRUPT_PRICE = 500;
const MODULE_REFERENCE_BYTES = 32;
const LAST_PARAMETER_INDEX = 2 ** 23 - 1;
const STATE_UPDATED = 1 << 31;

/** Reads the bytes of a request, and traps where they run short. */
class Payload {
  private readonly end: number;

  constructor(
    private readonly memory: Memory,
    private position: number,
    readonly length: number,
  ) {
    this.end = position + length;
  }

  u16(): number {
    return this.memory.view.getUint16(this.skip(2), true);
  }

  u64(): bigint {
    return this.memory.view.getBigUint64(this.skip(8), true);
  }

  bytes(length = this.end - this.position): Uint8Array {
    return this.memory.read(this.skip(length), length);
  }

  contract(): string {
    return formatContractAddress({ index: this.u64(), subindex: this.u64() });
  }

  private skip(length: number): number {
    if (this.position + length > this.end) trap("the payload of invoke ends too soon");
    return (this.position += length) - length;
  }
}

interface Operation {
  /** The payload's length, where it is fixed. */
  readonly length?: number;
  readonly leastLength?: number;
  read(payload: Payload, protocol: Protocol): Request;
}

/** By tag. */
const OPERATIONS: readonly Operation[] = [
  { length: ACCOUNT + 8, read: (payload) => ({ kind: "transfer", to: payload.bytes(ACCOUNT), amount: payload.u64() }) },
  { read: readCall },
  { length: ACCOUNT, read: (payload) => ({ kind: "accountBalance", account: payload.bytes() }) },
  { length: CONTRACT, read: (payload) => ({ kind: "contractBalance", address: payload.contract() }) },
  { length: 0, read: () => ({ kind: "exchangeRates" }) },
  { leastLength: ACCOUNT, read: readSignatureCheck },
  { length: ACCOUNT, read: (payload) => ({ kind: "accountKeys", account: payload.bytes() }) },
  { length: CONTRACT, read: (payload) => ({ kind: "contractModule", address: payload.contract() }) },
  { length: CONTRACT, read: (payload) => ({ kind: "contractName", address: payload.contract() }) },
];

function readCall(payload: Payload, { largestParameter }: Protocol): Request {
  const address = payload.contract();
  const length = payload.u16();
  if (length > largestParameter) trap(`a call's parameter may have at most ${largestParameter} bytes`);
  gas.charge(parameterPrice(length));
  const parameter = payload.bytes(length);
  const entry = toByteString(payload.bytes(payload.u16()));
  if (entry.length >= LONGEST_NAME || !isName(entry)) trap("invoke was given no valid entrypoint name");
  return { kind: "call", address, entry, parameter, amount: payload.u64() };
}

function readSignatureCheck(payload: Payload): Request {
  gas.charge(10 + payload.length);
  return { kind: "checkSignature", account: payload.bytes(ACCOUNT), payload: payload.bytes() };
}

function readRequest(memory: Memory, protocol: Protocol, tag: number, address: number, length: number): Request {
  if (tag > protocol.lastInvokeTag) trap(`invoke has no tag ${tag} under protocol ${protocol.number}`);
  const operation = OPERATIONS[tag];
  if (length !== (operation.length ?? length) || length < (operation.leastLength ?? 0)) {
    trap(`invoke with tag ${tag} cannot take a payload of ${length} bytes`);
  }
  if (operation.length !== 0) memory.check(address, length);
  return operation.read(new Payload(memory, address, length), protocol);
}

/** Ends the stretch, has the chain respond, and starts the next. */
function* interrupt(frame: V1Frame, request: Request): Task<number> {
  const { energy, tracer } = frame.execution;
  tracer?.pause();
  energy.endStretch(gas.remaining());
  const response = yield* (frame.respond as NonNullable<V1Frame["respond"]>)(frame, request);
  const overflows = typeof response !== "number" && response.data && frame.parameters.length > LAST_PARAMETER_INDEX;
  if (overflows) energy.burn();
  gas.setRemaining(energy.startStretch());
  if (frame.state.hasCrashed) frame.state.generation.numbering?.crash();
  return overflows ? trap("the call has had too many responses") : returnResponse(frame, response);
}

function returnResponse({ parameters }: V1Frame, response: Response): number {
  if (typeof response === "number") return returnHalves(0, response);
  const { rejection = 0, data, stateUpdated } = response;
  const index = data ? parameters.push(data) - 1 : 0;
  return returnHalves(rejection, (stateUpdated ? STATE_UPDATED : 0) | (index << 8));
}

export const INTERRUPT_FUNCTIONS: HostFunctions<V1Frame> = {
  invoke: nesting("i32 i32 i32 -> i64", function* ({ memory, context }, tag, address, length) {
    requireReceive(context, "invoke");
    gas.charge(INTERRUPT_PRICE);
    return yield* interrupt(context, readRequest(memory, context.execution.protocol, tag >>> 0, address, length >>> 0));
  }),

  upgrade: nesting("i32 -> i64", function* ({ memory, context }, address) {
    requireReceive(context, "upgrade");
    const module = toHex(memory.peek(address, MODULE_REFERENCE_BYTES));
    gas.charge(INTERRUPT_PRICE);
    return yield* interrupt(context, { kind: "upgrade", module });
  }),
};
