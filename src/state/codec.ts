import { Decoder, Encoder, ExtensionCodec } from "@msgpack/msgpack";
import { fromByteString, toByteString } from "../common/bytes.ts";

/** Equal values must give equal bytes, since state hashes are made from them. */
export interface Codec<Value> {
  encode(value: Value): Uint8Array;
  decode(bytes: Uint8Array): Value;
}

export const BYTES_CODEC: Codec<Uint8Array> = { encode: (bytes) => bytes, decode: (bytes) => bytes };

const extensionCodec = new ExtensionCodec();
extensionCodec.register({
  type: 0,
  encode: (value) => (typeof value === "bigint" ? fromByteString(value.toString()) : null),
  decode: (digits) => BigInt(toByteString(digits)),
});
const encoder = new Encoder({ extensionCodec, ignoreUndefined: true, maxDepth: Infinity });
const decoder = new Decoder({ extensionCodec });

/**
 * MessagePack, with a bigint as its decimal digits in extension 0. It takes plain data: null, booleans, numbers,
 * bigints, strings, bytes, arrays, and objects whose keys are the program's own. Members that are undefined are left out.
 */
export const DATA_CODEC: Codec<unknown> = {
  encode: (value) => encoder.encode(value),
  decode: (bytes) => decoder.decode(bytes),
};
