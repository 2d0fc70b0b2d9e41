import { base64nopad } from "@scure/base";
import { decodeUtf8Leniently, fromHex } from "../../../common/bytes.ts";
import { InputError } from "../../../common/errors.ts";
import { LIMITS } from "./limits.ts";
import { readMap, readName, readType } from "./read-type.ts";
import { Reader } from "./reader.ts";
import type { ContractSchema, FunctionSchema, ModuleSchema, SchemaType, SchemaVersion } from "./types.ts";

export interface CustomSection {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface SchemaFileOptions {
  /** The version of a schema that does not state its own. Without it, each that suits the module is tried. */
  readonly version?: SchemaVersion;
  readonly moduleVersion?: 0 | 1;
}

const VERSIONS: readonly SchemaVersion[] = [0, 1, 2, 3];
const WHOLE_SCHEMA = "Give the file that `cargo concordium build` writes with --schema-out or --schema-base64-out";
const VERSIONED_SECTION = "concordium-schema";

/** By module version. The numbers in the older sections' names are one above the schema version that they hold. */
const MODULE_VERSIONS = [
  { olderSection: "concordium-schema-v1", schemaVersions: [0] },
  { olderSection: "concordium-schema-v2", schemaVersions: [1, 2, 3] },
] as const;

/** The types that follow each tag of a function. Schema version 1 has the first three. */
const FUNCTION_PARTS: readonly (readonly (keyof FunctionSchema)[])[] = [
  ["parameter"],
  ["returnValue"],
  ["parameter", "returnValue"],
  ["error"],
  ["parameter", "error"],
  ["returnValue", "error"],
  ["parameter", "returnValue", "error"],
  [],
];

/**
 * The schema in a module's custom sections, or undefined if it has none.
 * @throws InputError if it is malformed. The chain takes such a module all the same.
 */
export function readEmbeddedSchema(sections: readonly CustomSection[], moduleVersion: 0 | 1): ModuleSchema | undefined {
  const { olderSection, schemaVersions } = MODULE_VERSIONS[moduleVersion];
  const versioned = sections.find((section) => section.name === VERSIONED_SECTION);
  if (versioned) return readVersioned(schemaReader(versioned.bytes, `the schema in section ${VERSIONED_SECTION}`));
  const older = sections.find((section) => section.name === olderSection);
  return older && readModule(schemaReader(older.bytes, `the schema in section ${olderSection}`), schemaVersions[0]);
}

/**
 * Reads a module schema that is binary, or Base64 or hex text.
 * @throws InputError
 */
export function readSchemaFile(file: Uint8Array, { version, moduleVersion }: SchemaFileOptions = {}): ModuleSchema {
  checkSize(file, "the schema");
  const bytes = bytesOfText(file) ?? file;
  if (/^\s*[{[]/.test(decodeUtf8Leniently(bytes.subarray(0, 64))) && !bytes.includes(0)) {
    throw new InputError(`this is JSON, which holds a schema only in parts. ${WHOLE_SCHEMA}`);
  }
  if (bytes[0] === 0xff && bytes[1] === 0xff) return readVersioned(schemaReader(bytes, "the schema"));
  if (version !== undefined) return readModule(schemaReader(bytes, `the schema of version ${version}`), version);
  return guessVersion(bytes, moduleVersion === undefined ? VERSIONS : MODULE_VERSIONS[moduleVersion].schemaVersions);
}

/**
 * Reads one type on its own, as the SDK and wallets pass them around.
 * @throws InputError
 */
export function readTypeSchema(bytes: Uint8Array): SchemaType {
  return readType(schemaReader(bytes, "the type's schema"));
}

function checkSize(bytes: Uint8Array, subject: string): void {
  if (bytes.length <= LIMITS.schemaBytes) return;
  throw new InputError(`${subject} has ${bytes.length} bytes, over the limit of ${LIMITS.schemaBytes}`);
}

function schemaReader(bytes: Uint8Array, subject: string): Reader {
  checkSize(bytes, subject);
  return new Reader(bytes, () => subject);
}

/** A binary schema has `ff ff` or zero bytes at its start, so it never passes for text. */
function bytesOfText(file: Uint8Array): Uint8Array | undefined {
  const utf16 = file[0] === 0xff && file[1] === 0xfe ? "utf-16le" : file[0] === 0xfe && file[1] === 0xff && "utf-16be";
  const text = (utf16 ? new TextDecoder(utf16).decode(file) : decodeUtf8Leniently(file)).replace(/[\s"]/g, "");
  if (/^(0x)?[0-9a-f]+$/i.test(text)) return fromHex(text);
  if (!/^[\w+/-]+={0,2}$/.test(text)) return undefined;
  try {
    return base64nopad.decode(text.replaceAll("=", "").replaceAll("-", "+").replaceAll("_", "/"));
  } catch {
    throw new InputError("the schema is text, but not whole Base64: check that all of it was copied");
  }
}

function isTypeSchema(bytes: Uint8Array): boolean {
  try {
    const reader = schemaReader(bytes, "the type");
    readType(reader);
    return reader.remaining === 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Takes the first version under which the schema ends where the bytes do. */
function guessVersion(bytes: Uint8Array, versions: readonly SchemaVersion[]): ModuleSchema {
  const problems: string[] = [];
  for (const version of versions) {
    try {
      const reader = schemaReader(bytes, `as version ${version}`);
      const schema = readModule(reader, version);
      return reader.remaining === 0 ? schema : reader.fail("bytes are left over");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(error.message);
    }
  }
  if (isTypeSchema(bytes)) throw new InputError(`this is the schema of one type, and not of a module. ${WHOLE_SCHEMA}`);
  throw new InputError(
    `this is not a module schema: it does not start with ff ff and a version, and ${problems.join("; ")}. ` +
      "Give the file that cargo concordium build writes for --schema-out or --schema-base64-out",
  );
}

function readVersioned(reader: Reader): ModuleSchema {
  if (reader.unsigned(2, "the prefix") !== 0xffff) reader.fail("it does not start with ff ff", 0);
  return readModule(reader, reader.choice(VERSIONS, "a schema version from 0 to 3"));
}

function readModule(reader: Reader, version: SchemaVersion): ModuleSchema {
  return { version, contracts: readByName(reader, () => readContract(reader, version)) };
}

function readContract(reader: Reader, version: SchemaVersion): ContractSchema {
  const state = version === 0 ? readOption(reader, () => readType(reader)) : undefined;
  const init = readOption(reader, () => readFunction(reader, version));
  const entrypoints = readByName(reader, () => readFunction(reader, version));
  const event = version === 3 ? readOption(reader, () => readType(reader)) : undefined;
  return { init, entrypoints, event, state };
}

function readFunction(reader: Reader, version: SchemaVersion): FunctionSchema {
  if (version === 0) return { parameter: readType(reader) };
  const parts = reader.choice(version === 1 ? FUNCTION_PARTS.slice(0, 3) : FUNCTION_PARTS, "the tag of a function");
  return Object.fromEntries(parts.map((part) => [part, readType(reader)]));
}

function readByName<Value>(reader: Reader, readValue: () => Value): Map<string, Value> {
  return readMap(reader, () => readName(reader), readValue);
}

function readOption<Value>(reader: Reader, readValue: () => Value): Value | undefined {
  return reader.choice([false, true], "the tag of an option") ? readValue() : undefined;
}
