import { plain } from "../../../chain/kit/index.ts";
import { toByteString } from "../../../common/bytes.ts";
import { gas, trap, unsignedOf, type HostFunction } from "../../../machine/index.ts";
import { ACCOUNT_ADDRESS_LENGTH, formatContractAddress } from "../address.ts";
import { slabCopy } from "../byte-buffer.ts";
import type { Action, V0Frame } from "../frame.ts";
import { isName, LONGEST_NAME, splitReceiveName } from "../names.ts";
import { logEvent, LONGEST_EVENT, returnNumber } from "./common.ts";
import { copySection, parameterPrice, requireReceive, type HostFunctions } from "./define.ts";

export const LARGEST_V0_STATE = 16_384;
const ACTION_PRICE = 1000;
const SLOT_MILLISECONDS = 250;
const ACCEPT: Action = { kind: "accept" };

function addAction({ actions }: V0Frame, action: Action): number {
  return actions.push(action) - 1;
}

function combine(kind: "and" | "or"): HostFunction<V0Frame> {
  const name = `combine_${kind}`;
  return plain("i32 i32 -> i32", ({ context }, first, second) => {
    requireReceive(context, name);
    gas.charge(ACTION_PRICE);
    const [left, right] = [context.actions[first], context.actions[second]];
    if (!left || !right) trap(`${name} was given an action that does not exist`);
    return addAction(context, { kind, left, right });
  });
}

export const V0_FUNCTIONS: HostFunctions<V0Frame> = {
  get_parameter_size: plain("-> i32", ({ context }) => context.message.parameter.length),

  get_parameter_section: plain("i32 i32 i32 -> i32", ({ memory, context }, address, length, offset) => {
    gas.charge(parameterPrice(length >>> 0));
    const { parameter } = context.message;
    return copySection(memory, address, length, offset, parameter, parameter.length);
  }),

  state_size: plain("-> i32", ({ context }) => context.state.length),

  load_state: plain("i32 i32 i32 -> i32", ({ memory, context: { state } }, address, length, offset) => {
    gas.charge(10 + (length >>> 0));
    return copySection(memory, address, length, offset, state.bytes, state.length);
  }),

  write_state: plain("i32 i32 i32 -> i32", ({ memory, context: { state } }, address, length, offset) => {
    gas.charge(10 + (length >>> 0));
    memory.check(address, length);
    if (offset >>> 0 > state.length) trap("write_state starts past the end of the state");
    const count = Math.min(length, LARGEST_V0_STATE - offset);
    state.write(offset, memory.bytes, address, count);
    return count;
  }),

  resize_state: plain("i32 -> i32", ({ context: { state } }, word) => {
    const length = word >>> 0;
    if (length > state.length) gas.charge(Math.floor((length - state.length) / 100));
    if (length > LARGEST_V0_STATE) return 0;
    state.resize(length);
    return 1;
  }),

  accept: plain("-> i32", ({ context }) => {
    requireReceive(context, "accept");
    gas.charge(ACTION_PRICE);
    return addAction(context, ACCEPT);
  }),

  simple_transfer: plain("i32 i64 -> i32", ({ memory, context }, address, low, high) => {
    requireReceive(context, "simple_transfer");
    gas.charge(ACTION_PRICE);
    memory.check(address, ACCOUNT_ADDRESS_LENGTH);
    const to = slabCopy(memory.bytes, address, ACCOUNT_ADDRESS_LENGTH);
    return addAction(context, { kind: "transfer", to, amount: unsignedOf(low, high) });
  }),

  send: plain("i64 i64 i32 i32 i64 i32 i32 -> i32", ({ memory, context }, ...words) => {
    const [nameAddress, nameLength, amountLow, amountHigh, parameterAddress, parameterLength] = words.slice(4);
    requireReceive(context, "send");
    gas.charge(73_000 + 1000 * (parameterLength >>> 0));
    memory.check(parameterAddress, parameterLength);
    const name = toByteString(memory.peek(nameAddress, nameLength).subarray(0, LONGEST_NAME + 1));
    const [contract, entry] = (isName(name) && splitReceiveName(name)) || trap("send was given no valid receive name");
    if (parameterLength > context.execution.protocol.largestParameter) trap("send was given too long a parameter");
    return addAction(context, {
      kind: "send",
      address: formatContractAddress({
        index: unsignedOf(words[0], words[1]),
        subindex: unsignedOf(words[2], words[3]),
      }),
      contract,
      entry,
      parameter: memory.read(parameterAddress, parameterLength),
      amount: unsignedOf(amountLow, amountHigh),
    });
  }),

  combine_and: combine("and"),
  combine_or: combine("or"),
};

/** Only under protocol 0. */
export const EARLY_FUNCTIONS: HostFunctions<V0Frame> = {
  log_event: plain("i32 i32 ->", (caller, address, length) => {
    const result = logEvent(caller, address, length);
    if (result < 0) trap(`an event may have at most ${LONGEST_EVENT} bytes`);
    if (result === 0) trap(`a call may log at most ${caller.context.execution.protocol.mostLogs} events`);
  }),
  get_slot_number: plain("-> i64", ({ context }) =>
    returnNumber(Math.floor(context.execution.world.block.time / SLOT_MILLISECONDS)),
  ),
  get_block_height: plain("-> i64", ({ context }) => returnNumber(context.execution.world.block.height)),
  get_finalized_height: plain("-> i64", ({ context }) => returnNumber(context.execution.world.block.height - 1)),
};
