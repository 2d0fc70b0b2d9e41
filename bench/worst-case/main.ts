// The worst time for a unit of gas, over programs written to be slow, on the default engine and on Concordium's engine.
import { Command } from "commander";
import { assemble } from "../../src/files/index.ts";
import { hasRust, ORACLE, runPeer, type OracleReport } from "../peers/native.ts";
import { scratchFile, upToLastStep } from "../scenarios.ts";
import { contractText, type SlowProgram } from "./contract.ts";
import { reportOtherChains } from "./other-chains.ts";
import { OPERATOR_PROGRAMS, SLOW_PROGRAMS } from "./programs.ts";
import { coldAndWarm, type Effort, type Times } from "./timing.ts";

const GAS_LIMIT = 2_000_000;
const TARGET = 2;

/** Nanoseconds for each unit of gas. */
interface Row extends Times {
  readonly name: string;
  /** Absent where the engine cannot finish the call by itself. */
  readonly theirs: number | undefined;
}

async function measure(program: SlowProgram, effort: Effort): Promise<Row> {
  const deploy = scratchFile("wasm", await assemble(contractText(program)));
  const steps = [
    { deploy, as: "code" },
    { init: "code", contract: "slow", as: "slow" },
    { call: "slow", entry: "run", gasLimit: program.runsWhole ? undefined : GAS_LIMIT },
  ];
  const accounts = { alice: { balance: "1000000000000000" } };
  const scenario = scratchFile("json", JSON.stringify({ chain: "concordium", accounts, steps }));
  const { run } = await upToLastStep(scenario, "auto");
  const [{ cold, warm }, { outcome, message, gas = 0, energy = 0 }] = coldAndWarm(run, effort);
  if (outcome !== "success" && outcome !== "out-of-gas") throw new Error(`${program.name}: ${message}`);
  const flags = ["--bench", String(effort.repeats), "--only", "engine", "--allow-failure", scenario];
  const peer = hasRust ? runPeer<OracleReport>(ORACLE, flags) : undefined;
  if (peer && (peer.outcome !== outcome || peer.gas !== String(gas)))
    throw new Error(`${program.name}: the sides differ`);
  const paid = program.runsWhole ? 1000 * energy : gas;
  return {
    name: program.name,
    cold: cold / paid,
    warm: warm / paid,
    theirs: peer?.engine && (peer.engine.medianUs * 1e3) / paid,
  };
}

function describe({ name, cold, warm, theirs }: Row): string {
  return `  ${name.padEnd(58)}${[cold, warm, theirs].map((time) => (time?.toFixed(2) ?? "-").padStart(12)).join("")}`;
}

function reportWorst(rows: readonly Row[]): void {
  const worst = (column: "cold" | "warm" | "theirs"): Row =>
    rows.reduce((left, right) => ((left[column] ?? 0) >= (right[column] ?? 0) ? left : right));
  const { theirs } = worst("theirs");
  console.log(
    theirs ? `\nConcordium's worst\n${describe(worst("theirs"))}` : "\nConcordium's engine is missing: it needs Rust",
  );
  for (const state of ["cold", "warm"] as const) {
    console.log(`Tollway's worst, ${state}\n${describe(worst(state))}`);
    if (!theirs) continue;
    const ratio = worst(state)[state] / theirs;
    console.log(`  Worst against worst: ${ratio.toFixed(2)}, at most ${TARGET}: ${ratio <= TARGET ? "met" : "MISSED"}`);
  }
}

const { only, quick, others } = new Command("npm run bench:worst-case --")
  .option("--quick", "leaves out the loops of single operators, and warms up for less long")
  .option("--only <texts...>", "only the Concordium programs whose names hold any of these")
  .option("--others", "only the other chains, and the search's finds")
  .parse()
  .opts<{ only?: string[]; quick?: boolean; others?: boolean }>();
const effort: Effort = quick ? { warmUpMilliseconds: 60, repeats: 3 } : { warmUpMilliseconds: 300, repeats: 5 };

if (!others) {
  const programs = [...(quick ? [] : OPERATOR_PROGRAMS), ...SLOW_PROGRAMS];
  const rows: Row[] = [];
  // Cold is a module's first call. Tollway's own code is warmed first, since `bench:start` times that.
  await measure({ ...SLOW_PROGRAMS[1], locals: "(local i32)" }, effort);
  console.log(`  ${"Nanoseconds for each unit of gas".padEnd(58)}        Cold        Warm  Concordium`);
  for (const program of programs.filter(({ name }) => only?.some((text) => name.includes(text)) ?? true)) {
    rows.push(await measure(program, effort));
    console.log(describe(rows[rows.length - 1]));
  }
  if (rows.length > 0) reportWorst(rows);
}
if (!only) await reportOtherChains(effort);
