import { spawnSync } from "node:child_process";
import { editScenario, scratchFile, type StepJson } from "../scenarios.ts";
import { SIDES, type Workload } from "../side.ts";
import { foreignSide, ownSide } from "./transaction-sides.ts";

function counter(name: string, title: string, makeScenario: () => string | undefined): Workload {
  return {
    name,
    title,
    sides() {
      const scenario = makeScenario();
      if (!scenario) return [];
      return [
        ownSide(SIDES.ours, "auto", scenario),
        ownSide(SIDES.jit, "jit", scenario),
        // The crate cannot read the bulk memory instructions that Go uses.
        ...(name === "govm" ? [] : [foreignSide(SIDES.v8Metered, WebAssembly, "metered", scenario)]),
        foreignSide(SIDES.v8New, WebAssembly, "new", scenario),
        foreignSide(SIDES.v8Reused, WebAssembly, "reused", scenario),
      ];
    },
  };
}

function upToFirst(entry: string, steps: StepJson[]): StepJson[] {
  return steps.slice(0, steps.findIndex((step) => step.entry === entry) + 1);
}

/** Gives the module's file, unless Go is missing. */
export function buildGoCounter(): string | undefined {
  if (spawnSync("go", ["version"]).status !== 0) return undefined;
  const deploy = scratchFile("wasm", "");
  const command = ["dist/cli/main.js", "build", "examples/govm-counter/counter.go", "--out", deploy];
  if (spawnSync(process.execPath, command, { stdio: ["ignore", "ignore", "inherit"] }).status !== 0) {
    throw new Error("the Go counter does not build");
  }
  return deploy;
}

export function goCounterScenario(): string | undefined {
  const deploy = buildGoCounter();
  if (!deploy) return undefined;
  return editScenario("examples/govm-counter/play.json", (steps) =>
    upToFirst("Increment", steps).with(0, { deploy, as: "code" }),
  );
}

export const COUNTERS = [
  counter("waves", "Waves counter, in Rust", () => "examples/waves-counter/scenario.json"),
  counter("ontology", "Ontology counter, in C", () => "examples/ontology-counter/scenario.json"),
  counter("govm", "govm counter, in Go", goCounterScenario),
];
