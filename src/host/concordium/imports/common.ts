import { plain } from "../../../chain/kit/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import {
  gas,
  returnHalves,
  returnI64,
  trap,
  type HostFunction,
  type Instance,
  type Memory,
} from "../../../machine/index.ts";
import { parseContractAddress } from "../address.ts";
import { shortLivedCopy } from "../byte-buffer.ts";
import type { ConcordiumFrame } from "../frame.ts";
import { DEFAULT_POLICIES, NO_POLICIES } from "../policies.ts";
import { copySection, requireReceive, type HostFunctions } from "./define.ts";

export const LONGEST_EVENT = 512;
export const CONTRACT_ADDRESS_BYTES = 16;

export function returnNumber(value: number): number {
  return returnHalves(value | 0, (value / 2 ** 32) | 0);
}

/** Gives 1, or 0 if there are too many events, or -1 if this one is too long. */
export function logEvent(
  { memory, context: frame }: Instance<ConcordiumFrame>,
  address: number,
  length: number,
): number {
  memory.check(address, length);
  if (length > LONGEST_EVENT) return -1;
  gas.charge(500 + 1000 * length);
  const { execution, events } = frame;
  if (events.length >= execution.protocol.mostLogs) return 0;
  const bytes = shortLivedCopy(memory.bytes, address, length);
  events.push({ address: frame.message.address, bytes, origin: frame.contract.origin });
  if (execution.tracer) frame.show({ kind: "event", bytes });
  return 1;
}

function writeAccount({ memory, context }: Instance<ConcordiumFrame>, address: number, account: string): void {
  memory.write(address, context.execution.environment.accounts.bytesOf(account));
}

/** A contract may ask for the same address again and again, at next to no gas. */
let lastContract = { text: "", bytes: NO_BYTES };

function writeContract(memory: Memory, address: number, text: string): void {
  if (text !== lastContract.text) {
    const { index, subindex } = parseContractAddress(text);
    const view = new DataView(new ArrayBuffer(CONTRACT_ADDRESS_BYTES));
    view.setBigUint64(0, index, true);
    view.setBigUint64(8, subindex, true);
    lastContract = { text, bytes: new Uint8Array(view.buffer) };
  }
  memory.write(address, lastContract.bytes);
}

function policiesOf({ execution, message: { sender } }: ConcordiumFrame): Uint8Array {
  if (sender.holder === undefined) return NO_POLICIES;
  return execution.environment.accounts.find(sender.account)?.policies ?? DEFAULT_POLICIES;
}

export const getPolicySection: HostFunction<ConcordiumFrame> = plain(
  "i32 i32 i32 -> i32",
  ({ memory, context }, address, length, offset) => {
    gas.charge(10 + (length >>> 0));
    const policies = policiesOf(context);
    return copySection(memory, address, length, offset, policies, policies.length);
  },
);

/** In every interface. All are free. */
export const CONTEXT_FUNCTIONS: HostFunctions<ConcordiumFrame> = {
  get_slot_time: plain("-> i64", ({ context }) => returnNumber(context.execution.world.block.time)),

  get_init_origin: plain("i32 ->", (caller, address) => {
    const { entry, sender } = caller.context.message;
    if (entry !== undefined) trap("get_init_origin is available only in an init function");
    writeAccount(caller, address, sender.address);
  }),

  get_receive_invoker: plain("i32 ->", (caller, address) => {
    requireReceive(caller.context, "get_receive_invoker");
    writeAccount(caller, address, caller.context.execution.invoker);
  }),

  get_receive_owner: plain("i32 ->", (caller, address) => {
    requireReceive(caller.context, "get_receive_owner");
    writeAccount(caller, address, caller.context.owner);
  }),

  get_receive_self_address: plain("i32 ->", ({ memory, context }, address) => {
    requireReceive(context, "get_receive_self_address");
    writeContract(memory, address, context.message.address);
  }),

  get_receive_self_balance: plain("-> i64", ({ context }) => {
    requireReceive(context, "get_receive_self_balance");
    return returnI64(context.execution.world.ledger.balance(context.message.address) + context.phantomBalance);
  }),

  get_receive_sender: plain("i32 ->", (caller, address) => {
    const { memory, context } = caller;
    requireReceive(context, "get_receive_sender");
    const { sender } = context.message;
    const isAccount = sender.address === sender.account;
    memory.claim(address, 1);
    memory.bytes[address] = isAccount ? 0 : 1;
    if (isAccount) writeAccount(caller, address + 1, sender.address);
    else writeContract(memory, address + 1, sender.address);
  }),
};
