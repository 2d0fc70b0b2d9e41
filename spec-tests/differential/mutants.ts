import { examineModule } from "../../src/decode/index.ts";
import { rulesFor, wasmProblems } from "../../src/host/concordium/wasm/index.ts";
import type { Random } from "../../src/shapes/random.ts";
import { flatten, sized, text } from "../encoder.ts";
import { writeModule, type ModuleParts } from "./module.ts";
import { randomEra, times, weighted, type Draft, type DraftStep } from "./draft.ts";
import { AMPLE_GAS, randomProgram } from "./programs.ts";

const MUTANTS_IN_A_SCENARIO = 60;
const HEADER_BYTES = 8;

/** Opcodes of control, types, and the edges of LEB128. */
const TELLING_BYTES = [
  0, 1, 2, 3, 4, 5, 0x0b, 0x0c, 0x0d, 0x0e, 0x0f, 0x1a, 0x1b, 0x20, 0x21, 0x22, 0x23, 0x40, 0x41, 0x7d, 0x7e, 0x7f,
  0x80, 0xc0, 0xff,
];

/** Deploys damaged modules, and runs those that still look valid. */
export function draftMutants(random: Random): Draft {
  const version = random.oneIn(4) ? 0 : 1;
  const era = randomEra(random, version);
  const modern = version === 1 && era.protocol >= 6;
  const rules = rulesFor({ version, costs: 1, signExtension: modern, globalOffsets: !modern, copyBudget: true });
  const modules: Record<string, Uint8Array> = {};
  const steps = times(MUTANTS_IN_A_SCENARIO, (index): DraftStep[] => {
    const parts = randomProgram(random, version, modern || random.oneIn(8));
    const bytes = mutate(random, { ...parts, exports: { init_b: parts.exports.init_b } });
    const { module, problems } = examineModule(bytes, rules);
    // The engine may panic at a trailing return, and only the node asks for the contract of each entrypoint.
    if (problems.some(({ message }) => message.includes("no defined result"))) return [];
    if ([...module.exports.keys()].some((name) => name.includes("."))) return [];
    const name = `mutant${index}`;
    modules[`${name}.wasm`] = bytes;
    const deploy = { deploy: `${name}.wasm`, version, as: name };
    if (problems.length > 0 || wasmProblems(module).length > 0) return [deploy];
    return [deploy, { init: name, contract: "b", gasLimit: AMPLE_GAS }];
  });
  return { ...era, modules, steps: steps.flat() };
}

function mutate(random: Random, parts: ModuleParts): Uint8Array {
  if (random.oneIn(2)) {
    const victim = random.pick(parts.functions);
    const code = flatten(victim.code);
    damage(random, code, random.oneIn(3) ? code.length : random.below(code.length));
    return writeModule({
      ...parts,
      functions: parts.functions.map((one) => (one === victim ? { ...one, code } : one)),
    });
  }
  const bytes = [...writeModule(parts), ...flatten([0, sized([text("note"), 1, 2])])];
  // The declarations come first, and the data and the custom section last.
  const fromStart = HEADER_BYTES + random.below(180);
  damage(random, bytes, Math.min(bytes.length - 1, random.oneIn(4) ? bytes.length - 1 - random.below(120) : fromStart));
  return Uint8Array.from(bytes);
}

function damage(random: Random, bytes: number[], at: number): void {
  const anyByte = (): number => (random.oneIn(3) ? random.below(256) : random.pick(TELLING_BYTES));
  weighted<unknown>(random, [
    [4, () => (bytes[at] = anyByte())],
    [2, () => (bytes[at] ^= 1 << random.below(8))],
    [2, () => bytes.splice(at, 0, ...times(1 + random.below(2), anyByte))],
    [1, () => bytes.splice(at, 1 + random.below(3))],
    [1, () => bytes.splice(at, 1, bytes[at] | 0x80, ...times(random.below(5), () => 0x80), 0)],
  ]);
}
