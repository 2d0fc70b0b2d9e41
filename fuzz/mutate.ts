import { OPERATORS, readBody, type Instruction, type Module } from "../src/decode/index.ts";
import { Encoder, TYPE_CODES } from "../spec-tests/encoder.ts";
import type { Random } from "./random.ts";

const TELLING_BYTES = [0, 1, 2, 0x0b, 0x40, 0x60, 0x7f, 0x80, 0xfc, 0xff, ...Object.values(TYPE_CODES)];
const LARGE_NUMBERS = [0x80, 0x4000, 65_536, 65_537, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const CODE = 10;

type Edit = (random: Random, bytes: number[], at: number) => unknown;

const EDITS: readonly Edit[] = [
  (random, bytes, at) => (bytes[at] ^= 1 << random.below(8)),
  (random, bytes, at) => (bytes[at] = (bytes[at] + random.pick([1, -1])) & 0xff),
  (random, bytes, at) => (bytes[at] = random.pick(TELLING_BYTES)),
  (random, bytes, at) => (bytes[at] = random.pick(OPERATORS).code & 0xff),
  (random, bytes, at) => (bytes[at] = random.below(256)),
  (random, bytes, at) => bytes.splice(at, random.between(1, 4)),
  (random, bytes, at) => bytes.splice(at, 0, random.pick(TELLING_BYTES)),
  (random, bytes, at) => bytes.splice(at, 1, ...new Encoder().unsigned(random.pick(LARGE_NUMBERS)).bytes),
  (random, bytes, at) =>
    bytes.splice(at, 0, ...bytes.slice(random.below(bytes.length)).slice(0, random.between(1, 12))),
  // Pads a number, up to its greatest length and past it.
  (random, bytes, at) =>
    bytes.splice(at, 1, bytes[at] | 0x80, ...random.list(0, 4, () => 0x80), random.pick([0, 0, 0x10, 0x7f])),
];

function edit(random: Random, source: Uint8Array, places?: readonly number[]): number[] {
  const bytes = [...source];
  for (let left = random.pick([1, 1, 1, 2, 4]); left > 0; left--) {
    random.pick(EDITS)(random, bytes, places ? random.pick(places) : random.below(bytes.length));
  }
  return bytes;
}

/** Changes a module a little. Mostly the sizes around the change are put right, so that the decoder gets to it. */
export function mutate(random: Random, module: Module): Uint8Array {
  const { bytes, sections } = module;
  const shape = random.below(20);
  if (shape === 0) return bytes.slice(0, random.below(bytes.length));
  if (shape < 3) return Uint8Array.from(edit(random, bytes));
  const { id, start, end } = (shape >= 12 && sections.find(({ id }) => id === CODE)) || random.pick(sections);
  const out = new Encoder().raw(bytes, 0, start);
  if (shape === 3) writeOtherSections(out, random, module);
  else if (shape >= 12 && id === CODE) writeEditedCode(out, random, module);
  else out.add(id).sized(edit(random, contentOf(bytes.subarray(start, end))));
  return Uint8Array.from(out.raw(bytes, shape === 3 && random.chance(0.5) ? start : end).bytes);
}

function contentOf(section: Uint8Array): Uint8Array {
  return section.subarray(section.findIndex((byte, index) => index > 0 && byte < 0x80) + 1);
}

/** None, a copy of one, or a custom section. */
function writeOtherSections(out: Encoder, random: Random, { bytes, sections }: Module): void {
  const { start, end } = random.pick(sections);
  const shape = random.below(3);
  if (shape === 0) out.raw(bytes, start, end);
  if (shape === 1)
    out.add(0).sized(edit(random, Uint8Array.from(new Encoder().name("name").raw([1, 4, 1, 0]).name("é").bytes)));
}

function writeEditedCode(out: Encoder, random: Random, module: Module): void {
  const bodies = module.functions.flatMap(({ body }) => body ?? []);
  const chosen = random.pick(bodies);
  out.section(CODE, bodies, (section, body) => {
    const code = new Encoder();
    code.vector(body.locals, ({ count, type }) => code.unsigned(count).add(TYPE_CODES[type]));
    const source = module.bytes.subarray(body.start, body.end);
    const offsetOf = ({ position }: Instruction): number => position - body.start;
    section.sized(
      code.raw(
        body === chosen
          ? edit(
              random,
              source,
              readBody(module, body).flatMap((one) => [offsetOf(one), offsetOf(one) + 1]),
            )
          : source,
      ).bytes,
    );
  });
}
