import { functionType, type FunctionType, type ValueType } from "../../src/decode/index.ts";
import type { Random } from "../../src/shapes/random.ts";
import { constant, op, type Code } from "../encoder.ts";
import { writeModule, type FunctionParts, type ModuleParts } from "./module.ts";
import { randomEra, times, type Draft, type DraftStep } from "./draft.ts";
import { RandomBody, REPORT_BYTES, type Scope, type Style } from "./random-body.ts";

const ENTRYPOINT = functionType("i64 -> i32");
const REPORTER = functionType("i32 i32 i32 -> i32");
const MODULES_IN_A_SCENARIO = 12;

/** Ends the few programs that loop for ever. */
export const AMPLE_GAS = 300_000;

/** The first import reports bytes, and the second gives a number from the host. */
const IMPORTS = [
  [
    { name: "write_state", type: REPORTER },
    { name: "state_size", type: functionType("-> i32") },
    { name: "accept", type: functionType("-> i32") },
  ],
  [
    { name: "write_output", type: REPORTER },
    { name: "get_parameter_size", type: functionType("i32 -> i32") },
  ],
];

/** Random programs, called with several amounts, and with gas limits that cut them short. */
export function draftPrograms(random: Random): Draft {
  const version = random.oneIn(4) ? 0 : 1;
  const era = randomEra(random, version);
  const modules: Record<string, Uint8Array> = {};
  const steps = times(MODULES_IN_A_SCENARIO, (index): DraftStep[] => {
    const name = `program${index}`;
    modules[`${name}.wasm`] = writeModule(randomProgram(random, version, version === 1 && era.protocol >= 6));
    const run = (gasLimit: number): DraftStep => ({
      amount: random.oneIn(2) ? random.below(4) : random.below(2 ** 32),
      gasLimit,
    });
    return [
      { deploy: `${name}.wasm`, version, as: `${name}code` },
      { init: `${name}code`, contract: "a", as: name },
      { init: `${name}code`, contract: "b", ...run(AMPLE_GAS) },
      ...times(3, () => ({ call: name, entry: "run", ...run(AMPLE_GAS) })),
      ...times(2, () => ({ view: name, entry: "run", ...run(100 + random.below(random.pick([30, 300, 3000]))) })),
    ];
  });
  return { ...era, modules, steps: steps.flat() };
}

/** `init_a` just succeeds. `init_b` and `a.run` run random code, and report the start of the memory. */
export function randomProgram(random: Random, version: 0 | 1, signExtension: boolean): ModuleParts {
  const style: Style = {
    types: random.oneIn(2) ? ["i32"] : ["i32", "i64"],
    signExtension,
    departures: random.pick([0, 1, 4, 8]),
    copies: random.pick([0, 1, 4, 12]),
    arithmetic: random.pick([1, 6, 14]),
    trailing: random.oneIn(4),
  };
  // A departure in an entrypoint tends to mix widths, which has every function rewritten and not just its own.
  const entrypointStyle = random.oneIn(3) ? style : { ...style, departures: 0, trailing: false };
  const imports = IMPORTS[version];
  const someTypes = (most: number): ValueType[] => times(random.below(most + 1), () => random.pick(style.types));
  const globals: ValueType[] = ["i32", ...someTypes(3)];
  const helpers = times(random.below(5), (): FunctionType => ({
    parameters: someTypes(3),
    results: random.oneIn(4) ? [] : [random.pick(style.types)],
  }));
  const callable = [
    { index: 1, type: imports[1].type },
    ...helpers.map((type, index) => ({ index: imports.length + index, type })),
  ];

  const define = (type: FunctionType, callees: Scope["callees"], write: (body: RandomBody) => Code): FunctionParts => {
    const locals = someTypes(random.pick([2, 4, 4, 20]));
    const scope = { locals: [...type.parameters, ...locals], result: type.results[0], globals, callees };
    const body = new RandomBody(
      random,
      type === ENTRYPOINT ? entrypointStyle : style,
      scope,
      random.pick([4, 15, 40, 80]),
    );
    return { type, locals, code: [write(body), op("end"), body.trailing()] };
  };
  const defineEntrypoint = (status: Code): FunctionParts =>
    define(ENTRYPOINT, callable, (body) => [
      random.oneIn(2)
        ? [op("local.get", 0), op("i32.wrap_i64"), constant("i32", 7), op("i32.and"), op("global.set", 0)]
        : [],
      body.statements(4),
      callable.map((callee) => callAndShow(body, callee)),
      body.showLocals(),
      [constant("i32", 0), constant("i32", REPORT_BYTES), constant("i32", 0), op("call", 0), op("drop"), status],
    ]);

  const functions = [
    ...helpers.map((type, index) => {
      const callees = random.oneIn(12) ? callable : callable.slice(0, index + 1);
      return define(type, callees, (body) => [body.statements(4), body.showLocals(), body.ending(type.results[0])]);
    }),
    { type: ENTRYPOINT, locals: [], code: [constant("i32", 0), op("return"), op("end")] },
    defineEntrypoint(constant("i32", 0)),
    defineEntrypoint(version === 0 ? op("call", 2) : constant("i32", 0)),
  ];
  const first = imports.length + helpers.length;
  return {
    imports,
    functions,
    globals: globals.map((type, index) => ({
      type,
      initial: constant(type, index === 0 ? random.below(12) : random.bits(64)),
    })),
    exports: { init_a: first, init_b: first + 1, "a.run": first + 2 },
    data: times(REPORT_BYTES, () => random.below(256)),
  };
}

function callAndShow(body: RandomBody, { index, type }: Scope["callees"][number]): Code {
  const call = [type.parameters.map((parameter) => body.value(parameter)), op("call", index)];
  const [result] = type.results;
  return result ? [constant("i32", 8 * index), call, op(`${result}.store`, 0, 0)] : call;
}
