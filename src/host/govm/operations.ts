import { decodeUtf8Leniently, encodeUtf8, fromHex, NO_BYTES, toHex } from "../../common/bytes.ts";
import { quote } from "../../common/text.ts";
import { gas } from "../../machine/index.ts";
import { checkAddress, objectToChange, objectToDelete, objectToRead, orDefaultObject, requireOwner } from "./claims.ts";
import type { GovmFrame } from "./frame.ts";
import { ADDRESS_BYTES, ID_BYTES, newObjectId } from "./identifiers.ts";
import { checkedParts, compact, failRequest, identifierFromJson, Members } from "./json-text.ts";
import { stateKey } from "./listing.ts";
import { PRICES } from "./prices.ts";

export interface Operation {
  readonly name: string;
  /** The request is the guest's own memory. It gives the reply, or throws a RequestFailure before it has changed anything. */
  run(frame: GovmFrame, request: Uint8Array): Uint8Array;
}

const BALANCE_LIMIT = 2n ** 64n;

/** Those of `call_host_get_buffer`, by id. Id 5 runs another contract, and stands apart. */
export const GET_OPERATIONS: Readonly<Record<number, Operation | undefined>> = {
  1: { name: "sender", run: ({ call }) => fromHex(call.sender) },
  2: { name: "contract address", run: ({ call }) => fromHex(call.address) },
  4: { name: "create object", run: createObject },
  6: { name: "get object", run: (frame, request) => fromHex(objectToRead(frame, new Members(request))) },
  7: { name: "object by owner", run: objectByOwner },
  10: { name: "owner of object", run: ownerOfObject },
  12: { name: "get field", run: getField },
};

/** Those of `call_host_set`. */
export const SET_OPERATIONS: Readonly<Record<number, Operation | undefined>> = {
  3: { name: "transfer", run: transfer },
  8: { name: "delete object", run: deleteObject },
  9: { name: "log", run: log },
  11: { name: "set owner", run: setOwner },
  13: { name: "set field", run: setField },
  14: { name: "contract of object", run: contractOfObject },
};

function transfer({ call, execution }: GovmFrame, bytes: Uint8Array): Uint8Array {
  const { ledger } = execution.world;
  const request = new Members(bytes);
  checkAddress(request, "contract", call.address);
  const from = request.identifier("from", ADDRESS_BYTES);
  const to = request.identifier("to", ADDRESS_BYTES);
  const amount = request.unsigned("amount");
  if (from !== call.address && from !== call.sender) failRequest(`${from} is neither the contract nor the sender`);
  if (!ledger.covers(from, amount)) failRequest(`${from} has less than ${amount}`);
  if (from !== to && ledger.covers(to, BALANCE_LIMIT - amount)) failRequest(`the balance of ${to} would overflow`);
  gas.charge(PRICES.write);
  ledger.move(from, to, amount);
  execution.tracer?.add({ kind: "transfer", to, amount });
  return NO_BYTES;
}

function createObject({ call, objects, execution }: GovmFrame): Uint8Array {
  gas.charge(PRICES.object);
  const serial = objects.takeSerial();
  const id = newObjectId(call.address, call.sender, serial);
  objects.create(id, serial);
  execution.tracer?.add({ kind: "write", key: stateKey(id), value: fromHex(call.address) });
  return fromHex(id);
}

function objectByOwner({ call, objects }: GovmFrame, bytes: Uint8Array): Uint8Array {
  const request = new Members(bytes);
  checkAddress(request, "contract", call.address);
  const owner = request.identifier("owner", ADDRESS_BYTES);
  return fromHex(objects.oldestOwnedBy(owner) ?? failRequest(`${owner} owns no object of the contract`));
}

function deleteObject(frame: GovmFrame, bytes: Uint8Array): Uint8Array {
  const { objects, execution } = frame;
  const id = objectToDelete(frame, new Members(bytes));
  if (objects.ownerOf(id) === undefined) return NO_BYTES;
  gas.charge(PRICES.object + objects.fieldCount(id) * PRICES.write);
  objects.delete(id);
  execution.tracer?.add({ kind: "write", key: stateKey(id) });
  return NO_BYTES;
}

function log({ call, module, execution }: GovmFrame, guestBytes: Uint8Array): Uint8Array {
  const request = new Members(guestBytes);
  checkAddress(request, "contract", call.address);
  request.text("event");
  request.list("key_values");
  gas.charge(PRICES.write + guestBytes.length * PRICES.keptByte);
  const bytes = guestBytes.slice();
  execution.events.push({ address: call.address, bytes, origin: { module } });
  execution.tracer?.add({ kind: "event", bytes });
  return NO_BYTES;
}

function ownerOfObject(frame: GovmFrame, bytes: Uint8Array): Uint8Array {
  const json = decodeUtf8Leniently(bytes);
  checkedParts(json);
  return fromHex(requireOwner(frame, orDefaultObject(frame, identifierFromJson(json.trim(), ID_BYTES, "the id"))));
}

function setOwner(frame: GovmFrame, bytes: Uint8Array): Uint8Array {
  const request = new Members(bytes);
  const id = objectToChange(frame, request);
  const owner = request.identifier("owner", ADDRESS_BYTES);
  gas.charge(PRICES.object);
  frame.objects.setOwner(id, owner);
  frame.execution.tracer?.add({ kind: "write", key: stateKey(id), value: fromHex(owner) });
  return NO_BYTES;
}

function getField(frame: GovmFrame, bytes: Uint8Array): Uint8Array {
  const request = new Members(bytes);
  const name = request.text("field");
  return encodeUtf8(
    frame.objects.field(objectToRead(frame, request), name) ?? failRequest(`${quote(name)} is not set`),
  );
}

function setField(frame: GovmFrame, bytes: Uint8Array): Uint8Array {
  const request = new Members(bytes);
  const id = objectToChange(frame, request);
  const name = request.text("field");
  gas.charge(PRICES.write + bytes.length * PRICES.keptByte);
  const json = compact(request.json("value"));
  frame.objects.setField(id, name, json);
  frame.execution.tracer?.add({ kind: "write", key: stateKey(id, name), value: encodeUtf8(json) });
  return NO_BYTES;
}

function contractOfObject(frame: GovmFrame, bytes: Uint8Array): Uint8Array {
  if (bytes.length !== ID_BYTES) failRequest(`an id has ${ID_BYTES} bytes`);
  requireOwner(frame, orDefaultObject(frame, toHex(bytes)));
  return fromHex(frame.call.address);
}
