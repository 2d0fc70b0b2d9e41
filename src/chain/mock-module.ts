import { concatBytes, encodeUtf8 } from "../common/bytes.ts";
import { functionType, type ValueType } from "../decode/index.ts";

const PREAMBLE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
const SECTION = { type: 1, function: 3, memory: 5, export: 7, code: 10 };
const TYPE_CODES: Partial<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e };
/** No locals, `unreachable` and `end`. */
const BODY = [0, 0x00, 0x0b];

/** The least module that has these exports, by name and type. It is what a mock without code is an instance of. */
export function mockModule(exports: Readonly<Record<string, string>>): Uint8Array {
  const entries = Object.entries(exports);
  const types = entries.map(([, text]) => {
    const { parameters, results } = functionType(text);
    return [0x60, ...[parameters, results].flatMap((list) => sized(list.map((type) => TYPE_CODES[type] as number)))];
  });
  return concatBytes([
    PREAMBLE,
    section(SECTION.type, types),
    section(
      SECTION.function,
      entries.map((_, index) => [index]),
    ),
    section(SECTION.memory, [[0, 0]]),
    section(
      SECTION.export,
      entries.map(([name], index) => [...sized([...encodeUtf8(name)]), 0, index]),
    ),
    section(
      SECTION.code,
      entries.map(() => sized(BODY)),
    ),
  ]);
}

function section(id: number, items: readonly number[][]): Uint8Array {
  return Uint8Array.of(id, ...sized([items.length, ...items.flat()]));
}

/** Nothing here is longer than two bytes of LEB128 can say. */
function sized(bytes: readonly number[]): number[] {
  const { length } = bytes;
  return length < 0x80 ? [length, ...bytes] : [(length & 0x7f) | 0x80, length >> 7, ...bytes];
}
