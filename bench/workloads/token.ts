import { encodeUtf8, toHex } from "../../src/common/bytes.ts";
import { sha256 } from "../../src/common/hash.ts";
import { oracleSide } from "../peers/native.ts";
import { editScenario, type StepJson } from "../scenarios.ts";
import type { Workload } from "../side.ts";
import { transactionSides } from "./transaction-sides.ts";

export const TOKEN_SCENARIO = "examples/token/scenario.json";
const LOYALTY_SCENARIO = "examples/loyalty/scenario.json";
const HOLDERS_PER_MINT = 1000;

/** The token's own scenario deploys, initialises and mints for two holders, and ends with a transfer between them. */
export function transferScenario(holders: number): string {
  return editScenario(TOKEN_SCENARIO, (steps) => [...steps.slice(0, 3), ...mints(holders - 2), ...steps.slice(-1)]);
}

function mints(holders: number): StepJson[] {
  const steps: StepJson[] = [];
  for (let first = 0; first < holders; first += HOLDERS_PER_MINT) {
    const count = Math.min(HOLDERS_PER_MINT, holders - first);
    const grants = Array.from(
      { length: count },
      (_, index) => `00${toHex(sha256(encodeUtf8(`holder ${first + index}`)))}64`,
    );
    steps.push({
      call: "token",
      entry: "mint",
      argsHex: toHex(Uint8Array.of(count & 0xff, count >> 8)) + grants.join(""),
    });
  }
  return steps;
}

function transfer(holders: number): Workload {
  return {
    name: `transfer-${holders}`,
    title: `Token transfer, ${holders.toLocaleString("en")} holders`,
    mostRounds: holders > HOLDERS_PER_MINT ? 3 : undefined,
    sides() {
      const scenario = transferScenario(holders);
      return [...transactionSides(scenario), oracleSide("chain", scenario, 5000)];
    },
  };
}

export const TRANSFERS = [transfer(10), transfer(100_000)];

export const NESTED_CALL: Workload = {
  name: "nested-call",
  title: "Call between contracts",
  sides: () => [...transactionSides(LOYALTY_SCENARIO), oracleSide("chain", LOYALTY_SCENARIO, 3000)],
};
