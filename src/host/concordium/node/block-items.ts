import { invalid } from "../../../backend/node/index.ts";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";
import { bytesOf, HASH_BYTES, required, whole, wholeOf, type Message } from "./messages.ts";
import { PAYLOAD_TAG } from "./payloads.ts";
import {
  ADDRESS_BYTES,
  digestOf,
  ITEM_KIND,
  readItem,
  unsupportedItem,
  Writer,
  type Header,
  type Signatures,
} from "./wire.ts";

/** The payloads that a client may give by their fields. */
type Described = "deploy" | "init" | "update" | "transfer" | "transferWithMemo" | "registerData";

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

/** What each key signs, of a transaction that has no signatures yet. */
export function signedDigest({ header, payload }: Message, isSponsorable: boolean): Uint8Array {
  const [fields, bytes] = [headerOf(required(header, "header")), payloadOf(required(payload, "payload"))];
  return digestOf(new Writer().body(fields, bytes, isSponsorable).finish(), isSponsorable);
}

/** A transaction as `GetBlockItems` lists it. */
export function itemMessage(raw: Uint8Array): Message {
  const item = readItem(raw);
  const header = {
    ...{ sender: { value: item.sender }, sponsor: item.sponsor && { value: item.sponsor } },
    ...{ nonce: whole(item.nonce), energy: whole(item.energy), expiry: whole(item.expiry) },
  };
  const [hash, payload, sender] = [{ value: sha256(raw) }, { raw: item.payload }, signaturesMessage(item.signatures)];
  if (!item.isSponsorable) return { hash, v0: { signatures: sender, header, payload } };
  const sponsor = item.sponsor && signaturesMessage(item.sponsorSignatures);
  return { hash, v1: { signatures: { sender, sponsor }, header, payload } };
}

function signaturesMessage(signatures: Signatures): Message {
  const byKey = (keys: Signatures[number][1]): Message =>
    Object.fromEntries(keys.map(([at, value]) => [at, { value }]));
  return { byCredential: Object.fromEntries(signatures.map(([index, keys]) => [index, { byKey: byKey(keys) }])) };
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

export function payloadOf(payload: Message): Uint8Array {
  const kind: Described | "raw" | undefined = payload.kind;
  if (kind === undefined) throw invalid("the request has no payload");
  if (kind === "raw") return payload.raw;
  return PAYLOAD_WRITERS[kind](new Writer().number(PAYLOAD_TAG[kind], 1), payload[kind]).finish();
}

const PAYLOAD_WRITERS: Record<Described, (writer: Writer, fields: Message) => Writer> = {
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
