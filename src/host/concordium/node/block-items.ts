import { invalid } from "../../../backend/node/index.ts";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { bytesOf, HASH_BYTES, required, wholeOf, type Message } from "./messages.ts";
import { PAYLOAD_TAG } from "./payloads.ts";
import { ADDRESS_BYTES, ITEM_KIND, unsupportedItem, Writer, type Header, type Signatures } from "./wire.ts";

/**
 * The chain's serialisation of what a client sent to `SendBlockItem`.
 * @throws StatusError
 */
export function serialiseItem(item: Message): Uint8Array {
  if (item.kind === "raw") return item.raw;
  if (item.kind === undefined) throw invalid("the request has no block item");
  if (item.kind !== "v0" && item.kind !== "v1") throw unsupportedItem();
  const { signatures, header, payload } = item[item.kind];
  const isSponsorable = item.kind === "v1";
  const writer = new Writer().number(isSponsorable ? ITEM_KIND.sponsorable : ITEM_KIND.plain, 1);
  required(signatures, "signatures");
  if (isSponsorable) writer.signatures(signaturesOf(signatures.sender)).signatures(signaturesOf(signatures.sponsor));
  else writer.signatures(signaturesOf(signatures));
  return writer
    .body(headerOf(required(header, "header")), payloadOf(required(payload, "payload")), isSponsorable)
    .finish();
}

function signaturesOf(signatures: Message | null): Signatures {
  return byIndex(signatures?.byCredential, (keys) => byIndex(keys?.byKey, (each) => bytesOf(each, "signature")));
}

/** An object lists keys that are numbers in rising order. */
function byIndex<Value>(map: Message | undefined, convert: (value: Message | null) => Value): [number, Value][] {
  return Object.entries(map ?? {}).map(([index, value]) => [Number(index), convert(value)]);
}

function headerOf({ sender, nonce, energy, expiry, sponsor }: Message): Header {
  return {
    sender: bytesOf(sender, "sender", ADDRESS_BYTES),
    nonce: wholeOf(nonce, "sequence number"),
    energy: wholeOf(energy, "energy amount"),
    expiry: wholeOf(expiry, "expiry"),
    sponsor: sponsor ? bytesOf(sponsor, "sponsor", ADDRESS_BYTES) : undefined,
  };
}

function payloadOf(payload: Message): Uint8Array {
  const kind: keyof typeof PAYLOAD_TAG | "raw" | undefined = payload.kind;
  if (kind === undefined) throw invalid("the request has no payload");
  if (kind === "raw") return payload.raw;
  return PAYLOAD_WRITERS[kind](new Writer().number(PAYLOAD_TAG[kind], 1), payload[kind]).finish();
}

const PAYLOAD_WRITERS: Record<keyof typeof PAYLOAD_TAG, (writer: Writer, fields: Message) => Writer> = {
  deploy(writer, { v0, v1 }) {
    const wasm = bytesOf(v1 ?? v0, "module");
    return writer
      .number(v1 ? 1 : 0, 4)
      .number(wasm.length, 4)
      .bytes(wasm);
  },
  init: (writer, fields) =>
    nameAndParameter(
      writer.wide(wholeOf(fields.amount, "amount")).bytes(bytesOf(fields.module, "module", HASH_BYTES)),
      fields,
    ),
  update(writer, fields) {
    const { index, subindex } = required(fields.address, "contract address");
    writer
      .wide(wholeOf(fields.amount, "amount"))
      .wide(BigInt(String(index)))
      .wide(BigInt(String(subindex)));
    return nameAndParameter(writer, fields);
  },
  transfer: (writer, { to, amount }) =>
    writer.bytes(bytesOf(to, "receiver", ADDRESS_BYTES)).wide(wholeOf(amount, "amount")),
  transferWithMemo: (writer, { to, memo, amount }) =>
    writer
      .bytes(bytesOf(to, "receiver", ADDRESS_BYTES))
      .counted(bytesOf(memo, "memo"))
      .wide(wholeOf(amount, "amount")),
  registerData: (writer, data) => writer.counted(bytesOf(data, "data")),
};

function nameAndParameter(writer: Writer, { name, parameter }: Message): Writer {
  return writer.counted(encodeUtf8(required(name, "function name").value)).counted(bytesOf(parameter, "parameter"));
}
