// A request names its contract, sender and object. None of that is taken on trust.
import type { GovmFrame } from "./frame.ts";
import { ADDRESS_BYTES, defaultObjectId, ID_BYTES, jsonOfIdentifier, ZERO_ADDRESS, ZERO_ID } from "./identifiers.ts";
import { failRequest, type Members } from "./json-text.ts";

const ZERO_ID_JSON = jsonOfIdentifier(ZERO_ID);

function requireAddress(request: Members, name: string, actual: string): void {
  if (request.raw(name) === jsonOfIdentifier(actual) || request.identifier(name, ADDRESS_BYTES) === actual) return;
  failRequest(`${name} is not ${actual}`);
}

/** For a member that govm's own host does not need. It may be left out, but may not be false. */
export function checkAddress(request: Members, name: string, actual: string): void {
  if (request.raw(name) === jsonOfIdentifier(actual)) return;
  if (request.identifier(name, ADDRESS_BYTES) !== ZERO_ADDRESS) requireAddress(request, name, actual);
}

export function orDefaultObject({ call }: GovmFrame, id: string): string {
  return id === ZERO_ID ? defaultObjectId(call.address) : id;
}

function objectNamed(frame: GovmFrame, request: Members): string {
  return orDefaultObject(frame, request.raw("id") === ZERO_ID_JSON ? ZERO_ID : request.identifier("id", ID_BYTES));
}

export function requireOwner({ objects }: GovmFrame, id: string): string {
  return objects.ownerOf(id) ?? failRequest(`the contract has no object ${id}`);
}

export function objectToRead(frame: GovmFrame, request: Members): string {
  requireAddress(request, "contract", frame.call.address);
  const id = objectNamed(frame, request);
  requireOwner(frame, id);
  return id;
}

export function objectToChange(frame: GovmFrame, request: Members): string {
  const { address, sender } = frame.call;
  requireAddress(request, "contract", address);
  checkAddress(request, "sender", sender);
  const id = objectNamed(frame, request);
  const owner = requireOwner(frame, id);
  return owner === address || owner === sender ? id : failRequest(`object ${id} belongs to ${owner}`);
}

/**
 * govm makes the default object's id from the request's contract, so without one a zero id names nothing
 * (`handleHostSet`, `handleHostGetBuffer`).
 */
export function objectToDelete(frame: GovmFrame, request: Members): string {
  checkAddress(request, "contract", frame.call.address);
  const namesContract = request.identifier("contract", ADDRESS_BYTES) !== ZERO_ADDRESS;
  return namesContract ? objectNamed(frame, request) : request.identifier("id", ID_BYTES);
}
