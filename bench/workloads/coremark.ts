import { readFileSync } from "node:fs";
import { WebAssembly as polywasm } from "polywasm";
import { createRuntime, defineImport, type EngineName } from "../../src/index.ts";
import type { Implementation } from "../peers/foreign.ts";
import { instrument, restorerOf } from "../peers/metered.ts";
import { hasRust, wasmiSide } from "../peers/native.ts";
import { localSampler, SIDES, type Side, type Workload } from "../side.ts";

/** CoreMark sizes its run by the clock. These readings make every side do the same work. */
const CLOCK_READINGS = [0, 1000, 0, 10_000];

let reading = 0;
const readClock = (): number => CLOCK_READINGS[reading++];

function side(name: string, setUp: () => () => unknown): Side {
  return {
    name,
    prepare() {
      const run = setUp();
      return localSampler(
        () => ((reading = 0), run()),
        (score) => ({ score: String(score) }),
      );
    },
  };
}

function ownSide(name: string, engine: EngineName, bytes: Uint8Array): Side {
  return side(name, () => {
    const clock = defineImport({ type: "-> i32", gas: 0, call: readClock });
    const module = createRuntime({ engine, imports: { env: { clock_ms: clock } } }).load(bytes);
    return () => module.call("run").results[0];
  });
}

function foreignSide(name: string, wasm: Implementation, reuses: boolean, bytes: Uint8Array<ArrayBuffer>): Side {
  return side(name, () => {
    const module = new wasm.Module(bytes);
    const instantiate = (): WebAssembly.Instance => new wasm.Instance(module, { env: { clock_ms: readClock } });
    const kept = reuses ? instantiate() : undefined;
    return () => ((kept ?? instantiate()).exports.run as () => number)();
  });
}

function meteredSide(bytes: Uint8Array): Side {
  return side(SIDES.v8Metered, () => {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(instrument(bytes)), {
      env: { clock_ms: readClock },
    });
    const restore = restorerOf(exports, exports.memory as WebAssembly.Memory);
    return () => (restore(), (exports.run as () => number)());
  });
}

export const COREMARK: Workload = {
  name: "coremark",
  title: "CoreMark",
  sides({ coremark }) {
    if (!coremark) return [];
    const bytes = new Uint8Array(readFileSync(coremark));
    return [
      ownSide(SIDES.ours, "auto", bytes),
      ownSide(SIDES.interpreter, "interpreter", bytes),
      foreignSide(SIDES.polywasm, polywasm, true, bytes),
      ...(hasRust ? [meteredSide(bytes)] : []),
      foreignSide(SIDES.v8New, WebAssembly, false, bytes),
      foreignSide(SIDES.v8Reused, WebAssembly, true, bytes),
      wasmiSide(["coremark", "7", coremark, CLOCK_READINGS.join()]),
    ];
  },
};
