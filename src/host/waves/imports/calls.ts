import { signedOf, trap, type HostFunction, type Instance, type Task } from "../../../machine/index.ts";
import { CODE, NodeFailure } from "../codes.ts";
import type { Call, WavesFrame, QueuedPayment } from "../frame.ts";
import { SYSTEM_TOKEN } from "../ids.ts";
import type { Payment } from "../transaction.ts";
import { booleanValue, bytesValue, encodeList, integerValue, LARGEST_U16, TAG, unnamed } from "../values.ts";
import { WORK } from "../work.ts";
import { send } from "./assets.ts";
import { codeOf, inEngine, signature, type Imports } from "./define.ts";
import { idOf } from "./holders.ts";

/** What an item in a queue takes besides its own bytes. */
const ITEM_BYTES = 200;

function enqueue<Item>({ run }: WavesFrame, queue: Item[], item: Item, size: number): number {
  if (queue.length === LARGEST_U16) trap(`a call can have at most ${LARGEST_U16} arguments, and as many payments`);
  run.spend((ITEM_BYTES + size) * WORK.keptByte);
  queue.push(item);
  return 0;
}

function queueArgument(frame: WavesFrame, value: Uint8Array): number {
  return enqueue(frame, frame.queuedArguments, unnamed(value), value.length);
}

function takeArguments(frame: WavesFrame): Uint8Array {
  return encodeList(frame.queuedArguments.splice(0));
}

function pay(frame: WavesFrame, callee: string, { asset: bytes, amount }: QueuedPayment): Payment {
  // The list that the node gets has no lengths, so an id of another length would garble it (`Payments::as_bytes`).
  const asset = bytes.length === 0 ? SYSTEM_TOKEN : idOf(frame, bytes, "an asset's id");
  send(frame, "payment", asset, amount, callee);
  return { asset, amount };
}

/** The queues are emptied first, so that a call which fails leaves nothing for the next. */
function prepareCall(frame: WavesFrame, [id, idLength, name, nameLength, list, listLength]: number[]): Call {
  const { run } = frame;
  const parameter = list === undefined ? takeArguments(frame) : frame.bytes(list, listLength).slice();
  const queued = frame.queuedPayments.splice(0);
  if (run.nodeFailure) throw run.nodeFailure;
  const contract = idOf(frame, frame.bytes(id, idLength), "the id of a contract to call", CODE.noBytecode);
  const module = run.moduleOf(contract);
  if (module === undefined) throw new NodeFailure(CODE.noBytecode, run.describeMissing(contract));
  const entry = frame.text(name, nameLength);
  const payments = queued.map((payment) => pay(frame, contract, payment));
  return { contract, module, entry, parameter, payments, caller: frame };
}

function callImport(type: string): HostFunction<WavesFrame> {
  return {
    type: signature(type),
    *task({ context: frame }: Instance<WavesFrame>, ...words: number[]): Task<number> {
      frame.run.spend(WORK.import);
      try {
        return yield* frame.run.callFrom(frame, prepareCall(frame, words));
      } catch (error) {
        return codeOf(error, frame);
      }
    },
  };
}

export const CALLS: Imports = {
  call_arg_int: inEngine("i64 ->", (frame, low, high) => queueArgument(frame, integerValue(low, high))),
  call_arg_bool: inEngine("i32 ->", (frame, flag) => queueArgument(frame, booleanValue(flag))),
  call_arg_binary: inEngine("bytes -> code", (frame, address, length) =>
    queueArgument(frame, bytesValue(TAG.binary, frame.bytes(address, length))),
  ),
  call_arg_string: inEngine("bytes -> code", (frame, address, length) =>
    queueArgument(frame, bytesValue(TAG.string, frame.bytes(address, length))),
  ),
  call_payment: inEngine("bytes i64 -> code", (frame, address, length, low, high) => {
    const payment = { asset: frame.bytes(address, length).slice(), amount: signedOf(low, high) };
    return enqueue(frame, frame.queuedPayments, payment, length);
  }),
  call_contract: callImport("bytes bytes -> code"),
  call_contract_params: callImport("bytes bytes bytes -> code"),
};
