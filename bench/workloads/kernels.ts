import { readFileSync } from "node:fs";
import { oracleSide, wasmiSide } from "../peers/native.ts";
import { editScenario } from "../scenarios.ts";
import type { Workload } from "../side.ts";
import { transactionSides } from "./transaction-sides.ts";

const FOLDER = "bench/programs/kernels";

export function kernelScenario(name: string): string {
  return editScenario(`${FOLDER}/scenario.json`, (steps) =>
    steps.filter(({ entry }) => entry === undefined || entry === name),
  );
}

function kernel(name: string, title: string): Workload {
  return {
    name,
    title,
    sides() {
      const scenario = kernelScenario(name);
      const { argsHex } = JSON.parse(readFileSync(scenario, "utf8")).steps.at(-1);
      return [
        ...transactionSides(scenario),
        oracleSide("engine", scenario, 3),
        wasmiSide(["contract", "5", `${FOLDER}/kernels.wasm.v1`, `kernels.${name}`, argsHex]),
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
