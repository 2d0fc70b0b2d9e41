import { describe, expect, it } from "vitest";
import { toHex } from "../../src/common/bytes.ts";
import { InputError } from "../../src/common/errors.ts";
import { stringifyJson } from "../../src/common/json.ts";
import * as schemas from "../../src/host/concordium/schema/index.ts";
import { Random, randomValue } from "../../src/shapes/index.ts";
import { loadSdk } from "./load.ts";
import { typeMakers } from "./testing/random-types.ts";

const SEED = Number(process.env.TOLLWAY_SEED ?? 1);
const TYPES_PER_TAG = 100;
const REFUSED = "refused";

const sdk = await loadSdk();
const { names } = typeMakers(new Random(SEED), sdk);

/** The SDK gives every number as a bigint and sorts keys, so values are compared as sorted text. */
function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (value === null || typeof value !== "object") return stringifyJson(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)}}`;
}

function ours(attempt) {
  try {
    return canonical(attempt());
  } catch (error) {
    if (error instanceof InputError) return REFUSED;
    throw error;
  }
}

function theirs(attempt) {
  try {
    return canonical(attempt());
  } catch {
    return REFUSED;
  }
}

function* typesOf(name, depth, sizeLengths?) {
  const random = new Random(SEED * names.length + names.indexOf(name));
  const { typeNamed } = typeMakers(random, sdk, sizeLengths);
  for (let count = 0; count < TYPES_PER_TAG; count++) {
    const { sample, ...sdkType } = typeNamed(name, depth);
    const schema = sdk.serializeSchemaType(sdkType);
    yield { random, sample, schema, type: schemas.readTypeSchema(schema) };
  }
}

it("covers each of the 32 type tags", () => {
  const tags = names.map((name) => typesOf(name, 1).next().value.schema[0]);
  expect(tags.sort((left, right) => left - right)).toEqual([...Array(32).keys()]);
});

describe.each(names)("%s", (name) => {
  it("encodes and decodes as the SDK does", () => {
    for (const { sample, schema, type } of typesOf(name, 4)) {
      for (const value of [sample(), sample(), sample()]) {
        const about = `${stringifyJson(value)} as ${toHex(schema)}`;
        const bytes = sdk.serializeTypeValue(value, schema).buffer;
        expect(toHex(schemas.encodeValue(type, value)), about).toBe(toHex(bytes));
        expect(canonical(schemas.decodeValue(type, bytes)), about).toBe(
          canonical(sdk.deserializeTypeValue(bytes, schema)),
        );
      }
    }
  });

  // Lengths are one byte here, since the SDK runs out of memory on a damaged length of four.
  it("takes and refuses the same damaged bytes as the SDK", () => {
    for (const { random, sample, schema, type } of typesOf(name, 2, ["U8"])) {
      const whole = sdk.serializeTypeValue(sample(), schema).buffer;
      const changed = Uint8Array.from(whole, (byte) => (random.below(whole.length) < 2 ? random.below(256) : byte));
      for (const bytes of [changed, whole.slice(0, random.below(whole.length)), Uint8Array.of(...whole, 7)]) {
        expect(
          ours(() => schemas.decodeValue(type, bytes)),
          `${toHex(bytes)} as ${toHex(schema)}`,
        ).toBe(theirs(() => sdk.deserializeTypeValue(bytes, schema)));
      }
    }
  });

  it("has a shape whose random values the SDK can read", () => {
    for (const { random, schema, type } of typesOf(name, 3, ["U16"])) {
      const bytes = schemas.encodeValue(type, randomValue(schemas.shapeOf(type), random));
      expect(canonical(schemas.decodeValue(type, bytes))).toBe(canonical(sdk.deserializeTypeValue(bytes, schema)));
    }
  });
});

describe("a module schema", () => {
  const PARTS = [
    ["parameter"],
    ["returnValue"],
    ["parameter", "returnValue"],
    ["error"],
    ["parameter", "error"],
    ["returnValue", "error"],
    ["parameter", "returnValue", "error"],
    [],
  ];
  const contract = sdk.ContractName.fromString("c");
  const entrypoint = sdk.EntrypointName.fromString("f");
  const oneNamed = (letter) => [1, 0, 0, 0, 1, 0, 0, 0, letter.charCodeAt(0)];
  const bytes = Uint8Array.of(1, 2, 3, 4);

  // Each part has an integer type of its own, so the number read from the same bytes tells which was found.
  const TYPE_TAGS = { parameter: 2, returnValue: 3, error: 4 };
  const cases = [0, 1, 2, 3].flatMap((version) =>
    PARTS.slice(0, [1, 3, 8, 8][version]).map((_, tag) => [version, tag]),
  );

  it.each(cases)("of version %i with function tag %i has the types that the SDK finds", (version, tag) => {
    const types = [...(version === 0 ? [] : [tag]), ...PARTS[tag].map((part) => TYPE_TAGS[part])];
    const [state, event] = [version === 0 ? [1, 8] : [], version === 3 ? [1, 7] : []];
    const file = Uint8Array.of(
      255,
      255,
      version,
      ...oneNamed("c"),
      ...state,
      1,
      ...types,
      ...oneNamed("f"),
      ...types,
      ...event,
    );
    const schema = schemas.readSchemaFile(file);
    const [init, receive] = [schemas.initTypes(schema, "c"), schemas.entrypointTypes(schema, "c", "f")];
    const decode = (type) => (type ? canonical(schemas.decodeValue(type, bytes)) : REFUSED);
    const viaType = (getType) => theirs(() => sdk.deserializeTypeValue(bytes, getType()));
    expect([init.parameter, init.error, receive.parameter, receive.returnValue, receive.error].map(decode)).toEqual([
      viaType(() => sdk.getInitContractParameterSchema(file, contract)),
      theirs(() => sdk.deserializeInitError(bytes, file, contract)),
      viaType(() => sdk.getUpdateContractParameterSchema(file, contract, entrypoint)),
      theirs(() => sdk.deserializeReceiveReturnValue(bytes, file, contract, entrypoint)),
      theirs(() => sdk.deserializeReceiveError(bytes, file, contract, entrypoint)),
    ]);
    expect(decode(init.state)).toBe(theirs(() => sdk.deserializeContractState(contract, file.slice(3), bytes)));
  });
});
