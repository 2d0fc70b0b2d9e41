import { describe, expect, it } from "vitest";
import { entrypointTypes, initTypes, readEmbeddedSchema, readSchemaFile, rejectCodeName } from "./index.ts";
import { byName, bytes, name, u32 } from "./testing/hex.ts";

const MODULES = [
  byName({ c: `01 05  01 02  ${byName({ f: "03" })}` }),
  byName({ c: `01 00 02  ${byName({ f: "02 03 04" })}` }),
  byName({ c: `01 04 02 06  ${byName({ f: "06 03 04 07" })}` }),
  byName({ c: `01 04 02 06  ${byName({ "": "01 09", f: "05 04 07" })}  01 08` }),
];
const versioned = (version) => bytes(`ffff 0${version} ${MODULES[version]}`);
const namesOf = (types) => Object.fromEntries(Object.entries(types).map(([part, type]) => [part, type?.name]));

describe("a module schema", () => {
  it.each([
    [0, { parameter: "U8", state: "U64" }, { parameter: "U16", state: "U64" }],
    [1, { parameter: "U8" }, { parameter: "U16", returnValue: "U32" }],
    [2, { parameter: "U8", error: "I8" }, { parameter: "U16", returnValue: "U32", error: "I16" }],
    [3, { parameter: "U8", error: "I8", event: "I32" }, { returnValue: "U32", error: "I16", event: "I32" }],
  ])("of version %i is read with its version given, stated or guessed", (version, init, entrypoint) => {
    const bare = bytes(MODULES[version]);
    for (const schema of [
      readSchemaFile(versioned(version)),
      readSchemaFile(bare, { version }),
      readSchemaFile(bare),
    ]) {
      expect(schema.version).toBe(version);
      expect(namesOf(initTypes(schema, "c"))).toEqual(init);
      expect(namesOf(entrypointTypes(schema, "c", "f"))).toEqual(entrypoint);
    }
  });

  it("gives the fallback's types only for an entrypoint that the module lacks", () => {
    const schema = readSchemaFile(versioned(3));
    expect(namesOf(entrypointTypes(schema, "c", "g", false))).toEqual({ returnValue: "I64", event: "I32" });
    expect(namesOf(entrypointTypes(schema, "c", "g"))).toEqual({ event: "I32" });
    expect(namesOf(entrypointTypes(schema, "other", "f"))).toEqual({});
  });

  it("is read from text as people save it", () => {
    const binary = Buffer.from(versioned(3));
    const base64 = binary.toString("base64");
    const texts = [base64, base64.replaceAll("=", ""), `\ufeff${base64.replace(/.{20}/g, "$&\r\n")}`, `"${base64}"\n`];
    const utf16 = () => Buffer.from(`\ufeff${base64}\r\n`, "utf16le");
    const files = [...texts, binary.toString("base64url"), `0x${binary.toString("hex")}`].map((text) =>
      Buffer.from(text),
    );
    for (const file of [...files, utf16(), utf16().swap16()])
      expect(readSchemaFile(file)).toEqual(readSchemaFile(binary));
  });

  it("comes from the preferred section, or else the one for the module's version", () => {
    const older = [
      { name: "concordium-schema-v1", bytes: bytes(MODULES[0]) },
      { name: "concordium-schema-v2", bytes: bytes(MODULES[1]) },
    ];
    expect(readEmbeddedSchema(older, 0).version).toBe(0);
    expect(readEmbeddedSchema(older, 1).version).toBe(1);
    expect(readEmbeddedSchema([...older, { name: "concordium-schema", bytes: versioned(3) }], 1).version).toBe(3);
    expect(readEmbeddedSchema(older.slice(0, 1), 1)).toBeUndefined();
  });

  it.each([
    ["ffff 04", "at byte 2: 4 is not a schema version from 0 to 3"],
    [`ffff 00 ${byName({ c: "01 20" })}`, "at byte 13: 32 is not the tag of a type"],
    [`ffff 01 ${byName({ c: "01 03 02" })}`, "3 is not the tag of a function"],
    [`ffff 01 ${u32(2)} ${`${name("c")} 00 ${u32(0)}`.repeat(2)}`, '"c" is given twice'],
    ["0061736d 01000000", "this is not a module schema"],
    ["", "this is not a module schema"],
  ])("is refused with the cause: %s", (hex, message) => {
    expect(() => readSchemaFile(bytes(hex))).toThrow(message);
  });
});

it("names the reject codes of concordium-std's documentation", () => {
  const codes = [-2147483648, -2147483646, -2147483641, -2147483639, -2147483636, -2147483622, -2147483621, -1];
  expect(codes.map(rejectCodeName)).toEqual([
    "Unspecified",
    "ParseError",
    "NewReceiveNameError::MissingDotSeparator",
    "NewContractNameError::ContainsDot",
    "NotPayableError",
    "QueryContractBalanceError",
    undefined,
    undefined,
  ]);
});
