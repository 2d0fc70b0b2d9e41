// The peers that are Rust programs. Each times itself, so that starting it is left out.
import { spawnSync } from "node:child_process";
import { SIDES, type Side } from "../side.ts";

export const ORACLE = "spec-tests/oracle/concordium/run";
const WASMI = "bench/peers/wasmi/run";

export const hasRust = spawnSync("cargo", ["--version"]).status === 0;

interface Timing {
  readonly medianUs: number;
}

export type OraclePart = "engine" | "chain" | "compile";
export type OracleReport = Partial<Record<OraclePart, Timing>> & { outcome: string; returnHex?: string; gas?: string };

export function runPeer<Report>(command: string, parameters: readonly string[]): Report {
  const { status, stdout } = spawnSync(command, parameters, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  if (status !== 0) throw new Error(`${command} ${parameters.join(" ")} failed`);
  return JSON.parse(stdout);
}

/** Times the last step of a scenario on Concordium's own code. */
export function oracleSide(part: OraclePart, scenario: string, repeats: number): Side {
  return {
    name: part === "chain" ? SIDES.simulator : SIDES[part],
    prepare: () => () => {
      if (!hasRust) return undefined;
      const report = runPeer<OracleReport>(ORACLE, ["--bench", String(repeats), "--only", part, scenario]);
      const answer = part === "compile" ? {} : { returnHex: report.returnHex, gas: report.gas };
      return { microseconds: (report[part] as Timing).medianUs, answer };
    },
  };
}

export function wasmiSide(parameters: readonly string[]): Side {
  return {
    name: SIDES.wasmi,
    prepare: () => () => {
      if (!hasRust) return undefined;
      const { medianUs, returnHex, score } = runPeer<Timing & { returnHex?: string; score?: number }>(
        WASMI,
        parameters,
      );
      return { microseconds: medianUs, answer: { returnHex, score: score?.toString() } };
    },
  };
}
