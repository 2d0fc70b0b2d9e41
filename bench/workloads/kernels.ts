import { oracleSide, wasmiSide } from "../peers/native.ts";
import { editScenario } from "../scenarios.ts";
import type { Workload } from "../side.ts";
import { transactionSides } from "./transaction-sides.ts";

const FOLDER = "bench/programs/kernels";

function kernel(name: string, title: string): Workload {
  return {
    name,
    title,
    sides() {
      let argsHex = "";
      const scenario = editScenario(`${FOLDER}/scenario.json`, (steps) => {
        argsHex = String(steps.find(({ entry }) => entry === name)?.argsHex);
        return steps.filter(({ entry }) => entry === undefined || entry === name);
      });
      return [
        ...transactionSides(scenario),
        oracleSide("engine", scenario, 7),
        wasmiSide(["contract", "11", `${FOLDER}/kernels.wasm.v1`, `kernels.${name}`, argsHex]),
      ];
    },
  };
}

export const KERNELS = [
  kernel("sha256", "SHA-256"),
  kernel("keccak", "Keccak"),
  kernel("wide", "256-bit multiply and divide"),
  kernel("sort", "Sort by indirect calls"),
  kernel("maps", "Maps and allocation"),
];

export const PLAIN_LOOP = kernel("loop", "A plain 64-bit loop");
