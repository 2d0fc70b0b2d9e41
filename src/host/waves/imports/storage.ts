import { decodeUtf8Leniently, encodeUtf8, fromByteString, toByteString } from "../../../common/bytes.ts";
import { quote } from "../../../common/text.ts";
import { CODE, NodeFailure } from "../codes.ts";
import type { WavesFrame } from "../frame.ts";
import { ID_BYTES, textOfId } from "../ids.ts";
import { booleanValue, bytesValue, HEADER_BYTES, integerValue, LARGEST_U16, TAG, TYPE_NAMES } from "../values.ts";
import { WORK } from "../work.ts";
import { inNode, type Body, type Imports } from "./define.ts";

/** Up to this many bytes, a key is quicker to read one character at a time. */
const SHORT_KEY = 12;

/** The node holds keys and strings as text, so bytes that are not UTF-8 become U+FFFD (`WASMServiceImpl.asString`). */
function asText(bytes: Uint8Array): Uint8Array {
  for (const byte of bytes) if (byte >= 0x80) return encodeUtf8(decodeUtf8Leniently(bytes));
  return bytes;
}

function readKey(frame: WavesFrame, address: number, length: number): string {
  frame.touch(address, length);
  if (length > LARGEST_U16) throw new NodeFailure(CODE.badArgument, `a key of ${length} bytes is too long`);
  const { bytes } = frame.memory;
  let key = "";
  for (let at = address; key.length < length; at++) {
    if (length > SHORT_KEY || bytes[at] >= 0x80) return toByteString(asText(frame.memory.peek(address, length)));
    key += String.fromCharCode(bytes[at]);
  }
  return key;
}

/** An empty id means the contract itself. */
function lookUp(frame: WavesFrame, id: number, idLength: number, key: string): Uint8Array | undefined {
  if (idLength === 0) return frame.storage.get(key);
  const { run } = frame;
  const bytes = frame.bytes(id, idLength);
  if (idLength !== ID_BYTES) return undefined;
  run.spend(WORK.row);
  const contract = textOfId(bytes);
  return run.books.world.repository.instance(contract) && run.books.storage(contract).get(key);
}

function getter(tag: number, give: (frame: WavesFrame, value: Uint8Array) => number): Body {
  return (frame, id, idLength, key, keyLength) => {
    const name = readKey(frame, key, keyLength);
    const value = lookUp(frame, id, idLength, name);
    if (value?.[0] === tag) return give(frame, value);
    frame.run.describeFailedRead = () => describeRead(name, idLength === 0, tag, value);
    return CODE.deserialisation;
  };
}

function describeRead(key: string, isOwn: boolean, tag: number, value: Uint8Array | undefined): string {
  const subject = `the key ${quote(decodeUtf8Leniently(fromByteString(key)))}${isOwn ? "" : " of the contract that was read"}`;
  if (!value) return `${subject} is missing`;
  return `${subject} holds the type ${TYPE_NAMES[value[0]]}, and was read as ${TYPE_NAMES[tag]}`;
}

function giveContents(frame: WavesFrame, value: Uint8Array): number {
  return frame.giveBytes(value, HEADER_BYTES);
}

function store(frame: WavesFrame, keyAddress: number, keyLength: number, value: Uint8Array): number {
  const { run } = frame;
  const key = readKey(frame, keyAddress, keyLength);
  run.spend(WORK.row + (key.length + value.length) * WORK.keptByte);
  frame.storage.set(key, value);
  run.writes.push({ contract: frame.call.contract, key, value });
  run.tracer?.add({ kind: "write", key: fromByteString(key), value: value.slice() });
  return 0;
}

export const STORAGE: Imports = {
  contains_key: inNode("bytes bytes -> code i32", (frame, id, idLength, key, keyLength) =>
    frame.giveWords(lookUp(frame, id, idLength, readKey(frame, key, keyLength)) ? 1 : 0),
  ),
  get_storage_int: inNode(
    "bytes bytes -> code i64",
    getter(TAG.integer, (frame, value) => frame.giveIntegerAt(value, 1)),
  ),
  get_storage_bool: inNode(
    "bytes bytes -> code i32",
    getter(TAG.boolean, (frame, value) => frame.giveWords(value[1])),
  ),
  get_storage_binary: inNode("bytes bytes -> code bytes", getter(TAG.binary, giveContents)),
  get_storage_string: inNode("bytes bytes -> code bytes", getter(TAG.string, giveContents)),
  set_storage_int: inNode("bytes i64 -> code", (frame, key, keyLength, low, high) =>
    store(frame, key, keyLength, integerValue(low, high)),
  ),
  // Only the low byte reaches the node (`DataEntry::serialize`).
  set_storage_bool: inNode("bytes i32 -> code", (frame, key, keyLength, flag) =>
    store(frame, key, keyLength, booleanValue(flag & 0xff ? 1 : 0)),
  ),
  set_storage_binary: inNode("bytes bytes -> code", (frame, key, keyLength, value, length) =>
    store(frame, key, keyLength, bytesValue(TAG.binary, frame.bytes(value, length))),
  ),
  set_storage_string: inNode("bytes bytes -> code", (frame, key, keyLength, value, length) =>
    store(frame, key, keyLength, bytesValue(TAG.string, asText(frame.bytes(value, length)))),
  ),
};
