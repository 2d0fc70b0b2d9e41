// What a contract can ask about its block, its transaction and its call.
import { decodeUtf8Leniently, NO_BYTES } from "../../../common/bytes.ts";
import { quote, suggest } from "../../../common/text.ts";
import { CODE, NodeFailure } from "../codes.ts";
import type { WavesFrame } from "../frame.ts";
import { bytesOfId } from "../ids.ts";
import type { Run } from "../run.ts";
import type { Payment } from "../transaction.ts";
import { integerValue } from "../values.ts";
import { giveInteger, inEngine, inNode, type Body, type Imports } from "./define.ts";

const HALF = 2 ** 32;

type Fields<Value> = Readonly<Record<string, (run: Run) => Value>>;

const BLOCK_FIELDS: Fields<number> = {
  timestamp: ({ books }) => books.world.block.time,
  height: ({ books }) => books.world.block.height,
};

const TRANSACTION_FIELDS: Fields<Uint8Array> = {
  sender: ({ sender }) => bytesOfId(sender),
  senderPublicKey({ books, sender }) {
    const key = books.publicKeys.get(sender);
    if (!key)
      throw new NodeFailure(CODE.badArgument, `${sender} is none of the chain's accounts, so its key is unknown`);
    return key;
  },
  txId: (run) => run.id,
};

function field<Value>(fields: Fields<Value>, frame: WavesFrame, address: number, length: number): Value {
  const name = decodeUtf8Leniently(frame.bytes(address, length));
  if (Object.hasOwn(fields, name)) return fields[name](frame.run);
  throw new NodeFailure(CODE.unexpected, `there is no field ${quote(name)}.${suggest(name, Object.keys(fields))}`);
}

function blockNumber(name: string): Body {
  return (frame) => {
    const value = BLOCK_FIELDS[name](frame.run);
    return frame.giveWords(value | 0, Math.floor(value / HALF));
  };
}

/**
 * The node checks only the upper bound, and then indexes by the low half (`getTxPaymentAssetId`, `getTxPaymentAmount`).
 */
function paymentAt({ call: { payments } }: WavesFrame, low: number, high: number): Payment {
  if (high <= 0 && low >= 0 && low < payments.length) return payments[low];
  const code = high < 0 && payments.length > 0 ? CODE.unexpected : CODE.badTransfer;
  throw new NodeFailure(code, `the contract asked for a payment outside the ${payments.length} that it got`);
}

const countPayments: Body = (frame) => frame.giveWords(frame.call.payments.length);
const paymentAsset: Body = (frame, low, high = low >> 31) =>
  frame.giveBytes(bytesOfId(paymentAt(frame, low, high).asset));
const paymentAmount: Body = (frame, low, high = low >> 31) => giveInteger(frame, paymentAt(frame, low, high).amount);

export const CONTEXT_0: Imports = {
  get_block_timestamp: inNode("-> code i64", blockNumber("timestamp")),
  get_block_height: inNode("-> code i64", blockNumber("height")),
  get_tx_sender: inNode("-> code bytes", (frame) => frame.giveBytes(bytesOfId(frame.run.sender))),
  get_payments: inNode("-> code i32", countPayments),
  get_payment_asset_id: inNode("i32 -> code bytes", paymentAsset),
  get_payment_amount: inNode("i32 -> code i64", paymentAmount),
  caller: inEngine("-> code bytes", (frame) => {
    const { caller } = frame.call;
    return frame.giveBytes(caller ? bytesOfId(caller.call.contract) : NO_BYTES);
  }),
  // It only records the message. The contract stops by itself.
  require: inNode("bytes -> code", (frame, address, length) => {
    frame.run.requirement = frame.text(address, length);
    return 0;
  }),
};

export const CONTEXT_1: Imports = {
  block: inNode("bytes -> code bytes", (frame, address, length) => {
    const value = field(BLOCK_FIELDS, frame, address, length);
    return frame.giveBytes(integerValue(value | 0, Math.floor(value / HALF)), 1);
  }),
  tx: inNode("bytes -> code bytes", (frame, address, length) =>
    frame.giveBytes(field(TRANSACTION_FIELDS, frame, address, length)),
  ),
  get_payments: inNode("-> code i64", countPayments),
  get_payment_asset_id: inNode("i64 -> code bytes", paymentAsset),
  get_payment_amount: inNode("i64 -> code i64", paymentAmount),
};
