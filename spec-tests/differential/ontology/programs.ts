import { functionType, type FunctionType, type ValueType } from "../../../src/decode/index.ts";
import { createChain, type Receipt } from "../../../src/index.ts";
import type { Random } from "../../../src/shapes/random.ts";
import { constant, littleEndian, NO_TYPE, op, type Code } from "../../encoder.ts";
import { times } from "../draft.ts";
import { writeModule, type FunctionParts } from "../module.ts";
import { RandomBody, REPORT_BYTES, type Style } from "../random-body.ts";
import { anySize, install, randomSettings, type Draft } from "./draft.ts";

/** Random code may call those after the first two, which take no pointers. */
const IMPORTS = Object.entries({
  get_input: "i32 ->",
  return: "i32 i32 ->",
  input_length: "-> i32",
  block_height: "-> i32",
  timestamp: "-> i64",
}).map(([name, type]) => ({ name: `ontio_${name}`, type: functionType(type) }));
const FUNCTIONS = 8;
const INPUT = 128;

/** Random functions, each of which `invoke` calls when the first byte of its input says so. */
export function draftPrograms(random: Random): Draft {
  const names = ["first", "second", "third"];
  const modules = Object.fromEntries(names.map((name) => [`${name}.wasm`, exactModule(random)]));
  const isRefused = (code: Uint8Array) => tryDeploy(code).outcome === "refused";
  const call = (name: string) => ({
    call: name,
    argsHex: Buffer.from([random.below(FUNCTIONS), ...littleEndian(random.bits(random.pick([2, 64])), 8)]).toString(
      "hex",
    ),
    // Without a limit, a loop that never ends meets the limit on steps.
    gasLimit: random.oneIn(40) ? undefined : random.oneIn(3) ? anySize(random, 100) : 2000 + random.below(10),
  });
  return {
    ...randomSettings(random),
    modules,
    steps: names.flatMap((name) =>
      isRefused(modules[`${name}.wasm`])
        ? install(name).slice(0, 1)
        : [...install(name), ...times(40, () => call(name))],
    ),
  };
}

/** Leaves out the modules of which `deploy` warns that Tollway's result may differ. docs/ontology.md says which. */
function exactModule(random: Random): Uint8Array {
  for (;;) {
    const code = randomModule(random);
    const { warnings } = tryDeploy(code);
    if (!warnings.some((warning) => warning.includes("may differ"))) return code;
  }
}

function tryDeploy(code: Uint8Array): Receipt {
  return createChain({ chain: "ontology", accounts: { alice: {} } }).deploy(code);
}

function randomModule(random: Random): Uint8Array {
  const types: ValueType[] = random.oneIn(2) ? ["i32"] : ["i32", "i64"];
  const departures = random.pick(types.length === 1 ? [0, 3, 8] : [0, 0, 1]);
  const style: Style = { types, departures, signExtension: false, copies: 1, arithmetic: 8, trailing: false };
  const globals: ValueType[] = ["i32", ...types];
  const callees = IMPORTS.map(({ type }, index) => ({ index, type })).slice(2);
  const functions = times(FUNCTIONS, (place): FunctionParts => {
    const result = random.pick([undefined, ...types]);
    const type = { parameters: times(random.below(3), () => random.pick(types)), results: result ? [result] : [] };
    const locals = times(1 + random.below(4), () => random.pick(types));
    const scope = { locals: [...type.parameters, ...locals], result, globals, callees: [...callees] };
    const body = new RandomBody(random, style, scope, 15 + random.below(60));
    callees.push({ index: IMPORTS.length + place, type });
    return { type, locals, code: [body.statements(5), body.showLocals(), body.ending(result), op("end")] };
  });
  const invoke = [
    [constant("i32", INPUT), op("call", 0)],
    functions.map(({ type }, place) => dispatch(type, place)),
    [constant("i32", 0), constant("i32", REPORT_BYTES + 8), op("call", 1), op("end")],
  ];
  return writeModule({
    importModule: "env",
    imports: IMPORTS,
    functions: [...functions, { type: functionType("->"), locals: [], code: invoke }],
    globals: globals.map((type, index) => ({ type, initial: constant(type, index === 0 ? 20 : random.bits(64)) })),
    exports: { invoke: IMPORTS.length + FUNCTIONS },
    data: times(16, () => random.below(256)),
  });
}

function dispatch({ parameters, results: [result] }: FunctionType, place: number): Code {
  const call = [
    parameters.map((type) => [constant("i32", INPUT + 1), op(`${type}.load`, 0, 0)]),
    op("call", IMPORTS.length + place),
  ];
  return [
    [constant("i32", INPUT), op("i32.load8_u", 0, 0), constant("i32", place), op("i32.eq"), op("if"), NO_TYPE],
    result ? [constant("i32", REPORT_BYTES), call, op(`${result}.store`, 0, 0)] : call,
    op("end"),
  ];
}
