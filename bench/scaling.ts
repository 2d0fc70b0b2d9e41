// Shows that the time to decode and to translate a module grows in line with its size.
import { readFileSync } from "node:fs";
import { flatten, section, sized, TYPE_CODES, unsigned, vector } from "../spec-tests/encoder.ts";
import * as shapes from "../spec-tests/hard-cases/shapes.ts";
import { DIRECT, translateFunction } from "../src/codegen/index.ts";
import { concatBytes } from "../src/common/bytes.ts";
import { decodeModule, DEFAULT_LIMITS, WASM_2, type Module } from "../src/decode/index.ts";
import { Program, type Rules } from "../src/machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE } from "../src/meter/index.ts";
import { median } from "./side.ts";

const RULES: Rules = {
  key: "scaling",
  owner: "Tollway",
  features: WASM_2,
  limits: DEFAULT_LIMITS,
  isolated: true,
  meter: (module) => meterBySegment(module, STANDARD_SCHEDULE),
};
const [FUNCTION_SECTION, CODE_SECTION] = [3, 10];
const ROUNDS = 3;

/** The token, with as many further copies of its functions as it takes to reach a size. */
function ordinaryCode(size: number): Uint8Array {
  const token = decodeModule(readFileSync("examples/token/token.wasm.v1").subarray(8), RULES);
  const own = token.functions.flatMap(({ type, body }) => {
    if (!body) return [];
    const locals = vector(body.locals.map((run) => [unsigned(run.count), TYPE_CODES[run.type]]));
    return {
      type: unsigned(token.types.indexOf(type)),
      code: flatten(sized([locals, [...token.bytes.subarray(body.start, body.end)]])),
    };
  });
  const copies = Math.ceil(size / own.reduce((bytes, { code }) => bytes + code.length, 0));
  const all = Array.from({ length: copies }, () => own).flat();
  const sections = token.sections.map(({ id, start, end }) => {
    if (id !== FUNCTION_SECTION && id !== CODE_SECTION) return token.bytes.subarray(start, end);
    return Uint8Array.from(
      flatten(section(id, vector(all.map(({ type, code }) => (id === CODE_SECTION ? code : type))))),
    );
  });
  return concatBytes([token.bytes.subarray(0, 8), ...sections]);
}

const CASES: readonly (readonly [string, (size: number) => Uint8Array, number])[] = [
  ["Compiled Rust", ordinaryCode, 500_000],
  ["Nested blocks", shapes.nestedBlocks, 33_000],
  ["Nested branch targets", shapes.targetedBlocks, 33_000],
  ["A chain of additions", shapes.additionChain, 50_000],
  ["Waiting operands", shapes.waitingOperands, 50_000],
  ["A br_table", shapes.branchTable, 4096],
  ["Functions of one wide type", shapes.sharedType, 10_000],
  ["A long name", shapes.longName, 200_000],
  ["Locals", shapes.manyLocals, 1024],
];

/** Every function is translated and compiled, though a run would do only those that it calls. */
function translateAll(module: Module): void {
  const program = new Program(module, RULES, "");
  module.functions.forEach(
    ({ body }, index) => body && new Function("link", translateFunction(program, index, DIRECT)),
  );
}

function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function compare(work: (index: number) => unknown): string {
  work(0);
  const rounds = Array.from({ length: ROUNDS }, () => [0, 1].map((index) => milliseconds(() => work(index))));
  const [small, large] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
  return `${small.toFixed(1).padStart(9)}${large.toFixed(1).padStart(9)}${(large / small).toFixed(1).padStart(6)} x`;
}

console.log(
  `${"Each at ten times the size".padEnd(28)}${"kB".padStart(14)}${"decode, ms".padStart(26)}${"translate, ms".padStart(26)}`,
);
for (const [title, build, size] of CASES) {
  const binaries = [build(size), build(10 * size)];
  const modules = binaries.map((bytes) => decodeModule(bytes, RULES));
  const sizes = binaries.map(({ length }) => (length / 1000).toFixed(0).padStart(7)).join("");
  const decoding = compare((index) => decodeModule(binaries[index], RULES));
  console.log(title.padEnd(28) + sizes + decoding + compare((index) => translateAll(modules[index])));
}
