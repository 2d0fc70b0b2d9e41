// The worst time for a unit of gas, over programs written to be slow, on the translator and on Concordium's engine.
import { Command } from "commander";
import { assemble } from "../../src/files/index.ts";
import { hasRust, ORACLE, runPeer, type OracleReport } from "../peers/native.ts";
import { scratchFile, upToLastStep } from "../scenarios.ts";
import { median } from "../side.ts";
import { contractText, type SlowProgram } from "./contract.ts";
import { SLOW_PROGRAMS } from "./programs.ts";

const GAS_LIMIT = 2_000_000;
const WARM_UP_MILLISECONDS = 300;
const REPEATS = 5;
const TARGET = 2;

/** Nanoseconds for each unit of gas. */
interface Row {
  readonly name: string;
  readonly ours: number;
  /** Absent where the engine cannot finish the call by itself. */
  readonly theirs: number | undefined;
}

async function measure(program: SlowProgram): Promise<Row> {
  const deploy = scratchFile("wasm", await assemble(contractText(program)));
  const steps = [
    { deploy, as: "code" },
    { init: "code", contract: "slow", as: "slow" },
    { call: "slow", entry: "run", gasLimit: GAS_LIMIT },
  ];
  const accounts = { alice: { balance: "1000000000000000" } };
  const scenario = scratchFile("json", JSON.stringify({ chain: "concordium", accounts, steps }));
  const { run } = await upToLastStep(scenario, "jit");
  const { outcome, message, gas = 0 } = run();
  if (outcome !== "success" && outcome !== "out-of-gas") throw new Error(`${program.name}: ${message}`);
  for (const end = performance.now() + WARM_UP_MILLISECONDS; performance.now() < end;) run();
  const milliseconds = Array.from({ length: REPEATS }, () => {
    const start = performance.now();
    run();
    return performance.now() - start;
  });
  const flags = ["--bench", String(REPEATS), "--only", "engine", "--allow-failure", scenario];
  const peer = hasRust ? runPeer<OracleReport>(ORACLE, flags) : undefined;
  if (peer && (peer.outcome !== outcome || peer.gas !== String(gas)))
    throw new Error(`${program.name}: the sides differ`);
  return {
    name: program.name,
    ours: (median(milliseconds) * 1e6) / gas,
    theirs: peer?.engine && (peer.engine.medianUs * 1e3) / gas,
  };
}

function describe({ name, ours, theirs }: Row): string {
  return `  ${name.padEnd(58)}${ours.toFixed(2).padStart(9)}${(theirs?.toFixed(2) ?? "-").padStart(12)}`;
}

const { only } = new Command("npm run bench:worst-case --")
  .option("--only <texts...>", "the programs whose names hold any of these", [""])
  .parse()
  .opts<{ only: string[] }>();

console.log(`  ${"Nanoseconds for each unit of gas".padEnd(58)}  Tollway  Concordium`);
const rows: Row[] = [];
for (const program of SLOW_PROGRAMS.filter(({ name }) => only.some((text) => name.includes(text)))) {
  rows.push(await measure(program));
  console.log(describe(rows[rows.length - 1]));
}
const ourWorst = rows.reduce((a, b) => (a.ours >= b.ours ? a : b));
const theirWorst = rows.reduce((a, b) => ((a.theirs ?? 0) >= (b.theirs ?? 0) ? a : b));
console.log(`\nTollway's worst\n${describe(ourWorst)}`);
if (theirWorst.theirs) {
  const ratio = ourWorst.ours / theirWorst.theirs;
  console.log(`Concordium's worst\n${describe(theirWorst)}`);
  console.log(`\nWorst against worst: ${ratio.toFixed(2)}, at most ${TARGET}: ${ratio <= TARGET ? "met" : "MISSED"}`);
} else {
  console.log("Concordium's engine is missing: it needs Rust");
}
