// Schemas written out in hex, by the format's tags.
import { readTypeSchema } from "../index.ts";

export const bytes = (hex) => new Uint8Array(Buffer.from(hex.replaceAll(" ", ""), "hex"));
export const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer).toString("hex");
export const name = (text) => u32(Buffer.byteLength(text)) + Buffer.from(text).toString("hex");
export const byName = (members) =>
  u32(Object.keys(members).length) +
  Object.entries(members)
    .map(([key, hex]) => name(key) + hex)
    .join("");
export const struct = (fields) => `14 00 ${byName(fields)}`;
export const enumOf = (variants) => `15 ${byName(variants)}`;
export const unnamed = (...types) => `01 ${u32(types.length)} ${types.join("")}`;
export const type = (hex) => readTypeSchema(bytes(hex));
