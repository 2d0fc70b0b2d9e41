// Times Tollway beside Ontology's node, on the same modules and calls. The two take many short turns, so that whatever
// else the machine does falls on both alike.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import wabt from "wabt";
import { createChain } from "../src/index.ts";
import { median } from "./side.ts";

const ORACLE = "spec-tests/oracle/ontology/run";
const TARGET = 5;
const TURNS = 21;
const TURN_MILLISECONDS = 40;
/** Each is small enough for the 8,000,000 steps of a transaction. */
const KERNEL_SIZES = { sha256: 60, keccak: 60, wide: 600, sort: 2000, maps: 1200, loop: 2500 };
const ENVELOPE_BYTES = 8;

interface Call {
  readonly entry: string;
  readonly args?: unknown;
  readonly argsHex?: string;
}

interface Workload {
  readonly name: string;
  readonly code: Uint8Array;
  readonly setUp: readonly Call[];
  readonly timed: Call;
  /** Each side makes this many calls before it is timed. */
  readonly warmUp: number;
}

function tokenTransfer(): Workload {
  const holder = (value: string) => ({ type: "address", value });
  const amount = (value: string) => ({ type: "u128", value });
  const timed = { entry: "transfer", args: [holder("alice"), holder("bob"), amount("1")] };
  const init = { entry: "init", args: [holder("alice"), amount("1000000000000")] };
  return {
    name: "token transfer",
    warmUp: 15_000,
    code: readFileSync("examples/ontology-token/token.wasm"),
    setUp: [init, timed],
    timed,
  };
}

/** The kernels' own code, with their two imports and one export put in Ontology's terms. */
async function kernel(name: string, size: number): Promise<Workload> {
  const tools = await wabt();
  const module = tools.readWasm(
    new Uint8Array(readFileSync("bench/programs/kernels/kernels.wasm.v1").subarray(ENVELOPE_BYTES)),
    {},
  );
  module.generateNames();
  module.applyNames();
  const text = module.toText({});
  const entry = new RegExp(`\\(export "kernels\\.${name}" \\(func (\\S+?)\\)`).exec(text)?.[1];
  const body = text.replace(/^\(module|^ *\((import|export) .*$/gm, "").replace(
    /^ *\(func /m,
    (first) => `
    (import "env" "ontio_get_input" (func $get_input (param i32)))
    (import "env" "ontio_return" (func $return (param i32 i32)))
    (func $concordium.get_parameter_section (param i32 i32 i32 i32) (result i32) (call $get_input (local.get 1)) (local.get 2))
    (func $concordium.write_output (param i32 i32 i32) (result i32) (call $return (local.get 0) (local.get 1)) (unreachable))
    (func (export "invoke") (drop (call ${entry} (i64.const 0))))
    ${first}`,
  );
  const input = Buffer.alloc(4);
  input.writeUInt32LE(size);
  const code = tools.parseWat(name, `(module ${body}`).toBinary({}).buffer;
  return { name, code, warmUp: 10, setUp: [], timed: { entry: "", argsHex: input.toString("hex") } };
}

/** Gives the microseconds for a call on each side, turn by turn. */
async function measure(
  { name, code, setUp, timed, warmUp }: Workload,
  folder: string,
): Promise<{ ours: number[]; node: number[] }> {
  const accounts = { alice: {}, bob: {} };
  const calls = [...setUp, timed];
  const steps = [
    { deploy: "code.wasm", as: "code" },
    { init: "code", as: "c" },
    ...calls.map((each) => ({ call: "c", ...each })),
  ];
  writeFileSync(path.join(folder, "code.wasm"), code);
  writeFileSync(path.join(folder, "scenario.json"), JSON.stringify({ accounts, steps }));
  const oracle = spawn(ORACLE, ["-time", path.join(folder, "scenario.json")], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(oracle.stdout)[Symbol.asyncIterator]();
  const answer = async () => JSON.parse((await lines.next()).value ?? fail(`${name}: the oracle has ended`));
  try {
    const chain = createChain({ chain: "ontology", accounts });
    chain.init(chain.deploy(code).module as string, { as: "c" });
    const run = ({ entry, ...options }: Call) => chain.call("c", entry, options);
    const receipt = calls.map(run)[setUp.length];
    for (let skipped = 1; skipped < steps.length; skipped++) await answer();
    const theirs = await answer();
    if (receipt.outcome !== "success" || `${receipt.gas}` !== theirs.gas || receipt.returnHex !== theirs.returnHex) {
      fail(`${name}: the sides differ, or fail: ${JSON.stringify([receipt, theirs])}`);
    }
    const { entry, ...options } = timed;
    const ours = takingTurns(warmUp, (count) => {
      const start = performance.now();
      for (let done = 0; done < count; done++) {
        if (chain.call("c", entry, options).outcome !== "success") fail(`${name}: a call failed`);
      }
      return performance.now() - start;
    });
    const node = takingTurns(warmUp, async (count) => {
      oracle.stdin.write(`${JSON.stringify({ step: steps.at(-1), count })}\n`);
      return (await answer()) / 1e6;
    });
    const samples = { ours: [] as number[], node: [] as number[] };
    for (let turn = 0; turn < 1 + TURNS; turn++) {
      samples.ours.push(await ours());
      samples.node.push(await node());
    }
    return { ours: samples.ours.slice(1), node: samples.node.slice(1) };
  } finally {
    oracle.stdin.end();
  }
}

/** After the first, a turn makes as many calls as would have filled the last. `time` gives milliseconds, and a turn microseconds for one call. */
function takingTurns(warmUp: number, time: (count: number) => number | Promise<number>): () => Promise<number> {
  let count = warmUp;
  return async () => {
    const each = (await time(count)) / count;
    count = Math.ceil(TURN_MILLISECONDS / each);
    return 1000 * each;
  };
}

function fail(message: string): never {
  throw new Error(message);
}

const rounded = (value: number) => Number(value.toPrecision(3));
const folder = mkdtempSync(path.join(tmpdir(), "tollway-bench-"));
const rows: Record<string, object> = {};
try {
  const kernels = await Promise.all(Object.entries(KERNEL_SIZES).map(([name, size]) => kernel(name, size)));
  for (const workload of [tokenTransfer(), ...kernels]) {
    const { ours, node } = await measure(workload, folder);
    const ratios = node.map((time, turn) => time / ours[turn]);
    rows[workload.name] = {
      "Tollway, µs": rounded(median(ours)),
      "node, µs": rounded(median(node)),
      "times as fast": rounded(median(ratios)),
      range: `${rounded(Math.min(...ratios))} to ${rounded(Math.max(...ratios))}`,
      [`at least ${TARGET}`]: median(ratios) >= TARGET,
    };
    if (median(ratios) < TARGET) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(rows);
