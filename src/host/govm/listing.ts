// Objects as users see them. As keys and values, an id holds its owner's 20 bytes, and `id/name` a field's JSON.
import type { Listing } from "../../chain/index.ts";
import { concatBytes, decodeUtf8, encodeUtf8, fromHex, toByteString, toHex } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject, setMember, type JsonObject } from "../../common/json.ts";
import { ADDRESS_BYTES, ID_BYTES } from "./identifiers.ts";
import { checkedParts, compact, RequestFailure } from "./json-text.ts";
import type { Objects } from "./objects.ts";

export function stateKey(id: string, field?: string): Uint8Array {
  return field === undefined ? fromHex(id) : concatBytes([fromHex(id), encodeUtf8(`/${field}`)]);
}

function parseKey(key: Uint8Array): { id: string; field?: string } | undefined {
  const id = toHex(key.subarray(0, ID_BYTES));
  if (key.length === ID_BYTES) return { id };
  const rest = decodeUtf8(key.subarray(ID_BYTES));
  return rest?.startsWith("/") ? { id, field: rest.slice(1) } : undefined;
}

function stateBytes(field: string | undefined, value: string): Uint8Array {
  return field === undefined ? fromHex(value) : encodeUtf8(value);
}

export function listState(objects: Objects, prefix: Uint8Array): [Uint8Array, Uint8Array][] {
  const start = toByteString(prefix);
  return objects
    .rows()
    .map((row) => ({ ...row, order: toByteString(stateKey(row.id, row.field)) }))
    .filter(({ order }) => order.startsWith(start))
    .sort((left, right) => (left.order < right.order ? -1 : 1))
    .map(({ id, field, value }) => [stateKey(id, field), stateBytes(field, value)]);
}

export function readState(objects: Objects, key: Uint8Array): Uint8Array | undefined {
  const { id, field } = parseKey(key) ?? {};
  if (id === undefined) return undefined;
  const value = field === undefined ? objects.ownerOf(id) : objects.field(id, field);
  return value === undefined ? undefined : stateBytes(field, value);
}

export function writeState(objects: Objects, key: Uint8Array, value: Uint8Array | undefined): void {
  const { id, field } = parseKey(key) ?? {};
  if (id === undefined) throw new InputError("a key is an object's 32-byte id, alone or before / and a field's name");
  if (field === undefined) return writeOwner(objects, id, value);
  if (objects.ownerOf(id) === undefined) throw new InputError(`there is no object ${id}. Set its owner first`);
  objects.setField(id, field, value && fieldJson(value));
}

function writeOwner(objects: Objects, id: string, owner: Uint8Array | undefined): void {
  const exists = objects.ownerOf(id) !== undefined;
  if (!owner) return exists ? objects.delete(id) : undefined;
  if (owner.length !== ADDRESS_BYTES) throw new InputError("the value at an object's id is its owner, in 20 bytes");
  if (!exists) objects.create(id, objects.takeSerial());
  objects.setOwner(id, toHex(owner));
}

function fieldJson(value: Uint8Array): string {
  const text = decodeUtf8(value) ?? "";
  try {
    checkedParts(text);
  } catch (error) {
    throw error instanceof RequestFailure ? new InputError(`a field holds JSON in UTF-8, and ${error.reason}`) : error;
  }
  return compact(text);
}

/** The `objects` of a scenario's receipt. */
export function describeObjects(objects: Objects, listing: Listing): JsonObject {
  const described: Record<string, { owner: string; fields: JsonObject } | null> = {};
  for (const [key, value] of listing.rows("objects", objects.contents, expectedKeys)) {
    const id = key.slice(0, 2 * ID_BYTES);
    const owner = objects.ownerOf(id);
    const object = (described[id] ??= owner === undefined ? null : { owner, fields: {} });
    if (object && key !== id) setMember(object.fields, key.slice(id.length + 1), value ?? null);
  }
  return described;
}

function expectedKeys(expected: JsonObject): string[] {
  return Object.entries(expected).flatMap(([written, object]) => {
    const id = written.toLowerCase().replace(/^0x/, "");
    const fields = isJsonObject(object) && isJsonObject(object.fields) ? Object.keys(object.fields) : [];
    return [id, ...fields.map((field) => `${id}/${field}`)];
  });
}
