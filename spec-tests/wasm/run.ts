// Plays the Wasm 2.0 test suite on each engine, unmetered and then under the standard schedule.
import { Command } from "commander";
import { InputError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS, WASM_2 } from "../../src/decode/index.ts";
import type { Rules } from "../../src/machine/index.ts";
import { meterBySegment, STANDARD_SCHEDULE, unmetered } from "../../src/meter/index.ts";
import { ENGINE_NAMES, engineNamed } from "../../src/engines/index.ts";
import { COMMAND_COUNT, findSuite, readSuite, type Script } from "./commands.ts";
import { Player } from "./player.ts";

const DIALECT = { owner: "Tollway", features: WASM_2, limits: DEFAULT_LIMITS, isolated: false };
const RULE_SETS: readonly Rules[] = [
  { ...DIALECT, key: "unmetered", meter: unmetered },
  { ...DIALECT, key: "metered", meter: (module) => meterBySegment(module, STANDARD_SCHEDULE) },
];

/** Tells whether every command passed on every engine, with the same gas. */
function playSuite(scripts: readonly Script[], rules: Rules): boolean {
  const passed = ENGINE_NAMES.map(() => 0);
  let [agreed, totalGas] = [0, 0];
  for (const { name, commands } of scripts) {
    const players = ENGINE_NAMES.map((engine) => new Player(engineNamed(engine), rules));
    for (const command of commands) {
      const place = `${name} line ${command.line}, ${rules.key}`;
      players.forEach((player, index) => {
        const problem = player.play(command);
        if (problem === undefined) passed[index]++;
        else console.error(`${place}, ${ENGINE_NAMES[index]}: ${command.type}: ${problem}`);
      });
      const used = players.map(({ gasUsed }) => gasUsed);
      if (used.every((amount) => amount === used[0])) agreed++;
      else console.error(`${place}: the engines use ${used.join(" and ")} gas`);
      totalGas += used[0];
    }
  }
  const counts = ENGINE_NAMES.map((engine, index) => `${passed[index]} pass on ${engine}`).join(", ");
  console.log(`${rules.key}: of ${COMMAND_COUNT} commands, ${counts}, and ${agreed} agree on gas (${totalGas} in all)`);
  return [...passed, agreed].every((count) => count === COMMAND_COUNT);
}

const program = new Command("npm run test:spec --")
  .option("--dir <folder>", "the suite as JSON", process.env.TOLLWAY_SPEC_DIR ?? findSuite())
  .parse();

try {
  const scripts = readSuite(program.opts().dir);
  for (const rules of RULE_SETS) if (!playSuite(scripts, rules)) process.exitCode = 1;
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  program.error(error.message);
}
