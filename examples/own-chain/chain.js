// Pebble, a small chain. Every value is a 64-bit word, and so is every address.
import { defineChain, defineImport, InputError, sha256, STANDARD_SCHEDULE } from "tollway/host";

const NUMBER = { kind: "integer", name: "u64", min: 0n, max: 2n ** 64n - 1n, form: "string" };
const SHAPES = {
  number: NUMBER,
  account: { kind: "account", examples: ["a000000000000001"] },
  contract: { kind: "contract", examples: ["c000000000000001"] },
};
const NUMBERS = { kind: "list", item: NUMBER, minLength: 0, maxLength: 2 };

const unsigned = (word) => BigInt.asUintN(64, word);
const addressOf = (word) => unsigned(word).toString(16).padStart(16, "0");
const wordOf = (address) => BigInt(`0x${address}`);
const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function toBytes(...words) {
  const bytes = new Uint8Array(8 * words.length);
  words.forEach((word, index) => viewOf(bytes).setBigUint64(8 * index, word));
  return bytes;
}

function toWords(bytes = new Uint8Array()) {
  return Array.from({ length: bytes.length >> 3 }, (_, index) => viewOf(bytes).getBigUint64(8 * index));
}

// An address is 16 hex digits. The first is `a` for an account, and `c` for a contract.
const addresses = {
  ofAccount: (name) => `a${addressOf(toWords(sha256(new TextEncoder().encode(name)))[0]).slice(1)}`,
  ofInstance: ({ sequence }) => `c${addressOf(BigInt(sequence)).slice(1)}`,
  parse: (text, kind) =>
    /^[ac][0-9a-f]{15}$/.test(text) && (text[0] === "a") === (kind === "account") ? text : undefined,
};

const env = {
  argument: defineImport({
    type: "i32 -> i64",
    gas: 5,
    call: ({ context, trap }, index) => toWords(context.parameter)[index] ?? trap(`there is no argument ${index}`),
  }),
  sender: defineImport({ type: "-> i64", gas: 5, call: ({ context }) => wordOf(context.sender) }),
  amount: defineImport({ type: "-> i64", gas: 5, call: ({ context }) => context.amount }),
  get: defineImport({
    type: "i64 -> i64",
    gas: 200,
    call: ({ context }, key) => toWords(context.state.get(toBytes(key)))[0] ?? 0n,
  }),
  set: defineImport({
    type: "i64 i64 ->",
    gas: 1000,
    call: ({ context }, key, value) => context.state.set(toBytes(key), toBytes(value)),
  }),
  emit: defineImport({
    type: "i64 i64 ->",
    gas: 100,
    call: ({ context }, ...words) => context.emit(toBytes(...words)),
  }),
  give: defineImport({ type: "i64 ->", gas: 5, call: ({ context }, word) => context.setReturn(toBytes(word)) }),
  pay: defineImport({
    type: "i64 i64 -> i32",
    gas: 500,
    call: ({ context }, to, amount) => Number(context.transfer(addressOf(to), unsigned(amount))),
  }),
  // It takes a contract, the address and length of an entrypoint's name, and one argument. It gives 1 for success.
  call: defineImport({
    type: "i64 i32 i32 i64 -> i32",
    gas: 2000,
    call({ context, charge, memory }, contract, name, length, argument) {
      charge(length >>> 0);
      const entry = new TextDecoder().decode(memory.read(name, length));
      return Number(context.call(addressOf(contract), entry, { parameter: toBytes(argument) }).outcome === "success");
    },
  }),
};

/** An ABI file lists the types of each entrypoint's arguments, as in `{ "vote": ["number"] }`. */
function argumentTypes({ abi }, entry = "init") {
  try {
    const types = new Map(Object.entries(abi ? JSON.parse(new TextDecoder().decode(abi)) : {})).get(entry);
    return types?.every((type) => Object.hasOwn(SHAPES, type)) ? types : undefined;
  } catch {
    throw new InputError("the ABI must be a JSON object that has a list of types for each entrypoint");
  }
}

function encodeWord(value, type = "number", payload) {
  if (type === "number" && /^\d{1,20}$/.test(String(value)) && BigInt(value) <= NUMBER.max) return BigInt(value);
  const address = type !== "number" && (payload.addressOf(String(value)) ?? addresses.parse(String(value), type));
  if (!address) throw new InputError(`${JSON.stringify(String(value))} is no ${type}`);
  return wordOf(address);
}

function parameterShape(module, entry) {
  const types = argumentTypes(module, entry);
  return types ? { kind: "tuple", items: types.map((type) => SHAPES[type]) } : NUMBERS;
}

const typesOf = ({ kind, module, entry }) => (kind === "parameter" && argumentTypes(module, entry)) || [];

// Arguments, results and events are all lists of words.
const abi = {
  describe: (module) => ({
    initParameter: parameterShape(module),
    entrypoints: module.entrypoints.map((name) => ({
      name,
      parameter: parameterShape(module, name),
      returns: NUMBERS,
    })),
    event: NUMBERS,
  }),
  encode(values, payload) {
    if (!Array.isArray(values)) throw new InputError("Pebble takes a list of values");
    const types = typesOf(payload);
    return toBytes(...values.map((value, index) => encodeWord(value, types[index], payload)));
  },
  decode(bytes, payload) {
    const types = typesOf(payload);
    return toWords(bytes).map((word, index) =>
      (types[index] ?? "number") === "number" ? String(word) : addressOf(word),
    );
  },
};

export default defineChain({
  name: "pebble",
  moduleUrl: import.meta.url,
  features: { floats: false },
  limits: { memoryPages: 16, callDepth: 200 },
  schedule: { prices: { ...STANDARD_SCHEDULE.prices, call: 30 } },
  gasLimit: 100_000,
  imports: { env },
  addresses,
  abi,
  options: { chain: { gasPrice: { type: "whole", about: "The coins that one unit of gas costs. The default is 1" } } },
  fee: ({ gas, bytes, options: { gasPrice = 1n } }) => BigInt(gas + bytes) * gasPrice,
});
