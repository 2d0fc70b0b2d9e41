// Random schema types in the SDK's own form, each with a maker of values. Nothing here uses Tollway's schema code.
import type { Random } from "../../../src/shapes/index.ts";

// In ASCII, since the SDK's serializeSchemaType counts a name in UTF-16 units where the format has bytes.
const NAMES = ["a", "b", "owner", "token_id", "Some", "None", "0", "two words", ""];
const TEXTS = ["", "a", "hello", "é€😀", '"\\\n\0', "\ufeffmark", "x".repeat(255)];
const NAME_PARTS = ["", "a", "cis2_multi", "a-b!~", "init_x"];
const LEAVES_ONLY = 0;

export function typeMakers(random: Random, sdk, sizeLengths = ["U8", "U16", "U32", "U64"]) {
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const hex = (length) => Buffer.from(times(length, () => random.below(256))).toString("hex");
  const unsigned = (bits) =>
    random.pick([0n, 1n, 2n ** BigInt(bits) - 1n, random.bits(bits), random.bits(random.below(bits + 1))]);
  const signed = (bits) =>
    random.pick([
      BigInt.asIntN(bits, unsigned(bits)),
      -(2n ** BigInt(bits - 1)),
      -1n - unsigned(bits - 1),
      unsigned(bits - 1),
    ]);
  const leaf = (sample) => () => ({ sample });
  const prefixed = (make) => (depth) => ({ sizeLength: random.pick(sizeLengths), ...make(depth) });
  const leb128 = (integer) => () => {
    const maxByteSize = random.pick([1, 2, 5, 10, 37]);
    return { maxByteSize, sample: () => String(integer(7 * maxByteSize)) };
  };
  const distinctNames = (count) => [...new Set(times(count, () => random.pick(NAMES)))];

  function timestamp() {
    const date = new Date(Number(random.bits(42)) + 86_400_000).toISOString();
    const zone = random.pick(["Z", "z", "+00:00", "-03:30", "+14:00"]);
    return random.pick([
      String(unsigned(64)),
      String(2n ** 64n - 1n - random.bits(random.below(55))),
      String(random.bits(53)),
      date.slice(0, 19) + zone,
      date.slice(0, 23) + zone,
      `${date.slice(0, 10)} ${date.slice(11, 23)}987654${zone}`,
      `${date.slice(0, 17)}60.5${zone}`,
    ]);
  }

  function duration() {
    if (random.oneIn(3)) return `${unsigned(64)}ms`;
    return times(random.below(6), () => `${unsigned(20)}${random.pick(["d", "h", "m", "s", "ms"])}`).join(" ");
  }

  function fields(depth) {
    const type = random.pick(["Named", "Unnamed", "None"]);
    if (type === "None") return { type, sample: () => [] };
    const named = distinctNames(random.below(4)).map((name) => ({ name, field: anyType(depth) }));
    if (type === "Named") {
      return {
        type,
        fields: named,
        sample: () => Object.fromEntries(named.map(({ name, field }) => [name, field.sample()])),
      };
    }
    return { type, fields: named.map(({ field }) => field), sample: () => named.map(({ field }) => field.sample()) };
  }

  function variants(depth, count) {
    const names = count ? times(count, (index) => `V${index}`) : distinctNames(1 + random.below(4));
    const all = names.map((name) => ({ name, fields: fields(count ? LEAVES_ONLY : depth) }));
    function sample() {
      const variant = random.oneIn(4) ? all.at(-1) : random.pick(all);
      return { [variant.name]: variant.fields.sample() };
    }
    return { variants: all, sample };
  }

  function collection(depth) {
    const item = anyType(depth);
    return { item, sample: () => times(random.below(4), item.sample) };
  }

  const leaves = {
    Unit: leaf(() => null),
    Bool: leaf(() => random.oneIn(2)),
    ...Object.fromEntries([8, 16, 32, 64].map((bits) => [`U${bits}`, leaf(() => unsigned(bits))])),
    ...Object.fromEntries([8, 16, 32, 64].map((bits) => [`I${bits}`, leaf(() => signed(bits))])),
    U128: leaf(() => String(unsigned(128))),
    I128: leaf(() => String(signed(128))),
    Amount: leaf(() => String(unsigned(64))),
    AccountAddress: leaf(() => sdk.AccountAddress.fromBuffer(Buffer.from(hex(32), "hex")).address),
    ContractAddress: leaf(() => ({ index: unsigned(64), ...(random.oneIn(3) ? {} : { subindex: unsigned(64) }) })),
    Timestamp: leaf(timestamp),
    Duration: leaf(duration),
    String: prefixed(leaf(() => random.pick(TEXTS))),
    ContractName: prefixed(leaf(() => ({ contract: random.pick(NAME_PARTS) }))),
    ReceiveName: prefixed(
      leaf(() => ({ contract: random.pick(NAME_PARTS), func: random.pick([...NAME_PARTS, "a.b"]) })),
    ),
    ULeb128: leb128(unsigned),
    ILeb128: leb128(signed),
    ByteList: prefixed(leaf(() => hex(random.pick([0, 1, 5, 255])))),
    ByteArray() {
      const size = random.below(40);
      return { size, sample: () => (random.oneIn(2) ? hex(size) : hex(size).toUpperCase()) };
    },
  };

  const makers = {
    ...leaves,
    Pair(depth) {
      const [first, second] = [anyType(depth), anyType(depth)];
      return { first, second, sample: () => [first.sample(), second.sample()] };
    },
    List: prefixed(collection),
    Set: prefixed(collection),
    Map: prefixed((depth) => {
      const [key, value] = [anyType(depth), anyType(depth)];
      return { key, value, sample: () => times(random.below(4), () => [key.sample(), value.sample()]) };
    }),
    Array(depth) {
      const [size, item] = [random.below(4), anyType(depth)];
      return { size, item, sample: () => times(size, item.sample) };
    },
    Struct(depth) {
      const body = fields(depth);
      return { fields: body, sample: body.sample };
    },
    Enum: (depth) => variants(depth, random.oneIn(12) ? random.pick([256, 257]) : 0),
    TaggedEnum(depth) {
      const { variants: all, sample } = variants(depth, 0);
      const first = random.below(256);
      return { variants: new Map(all.map((variant, index) => [(first + 77 * index) % 256, variant])), sample };
    },
  };

  const typeNamed = (type, depth) => ({ type, ...makers[type](depth - 1) });
  function anyType(depth) {
    const containers = Object.keys(makers).slice(Object.keys(leaves).length);
    return typeNamed(random.pick(depth > LEAVES_ONLY && random.oneIn(2) ? containers : Object.keys(leaves)), depth);
  }

  return { names: Object.keys(makers), typeNamed, anyType };
}
