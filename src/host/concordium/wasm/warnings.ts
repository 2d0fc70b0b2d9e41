import { quote } from "../../../common/text.ts";
import { describeFunction } from "../../../decode/index.ts";
import type { Program } from "../../../machine/index.ts";
import { DepartingModule } from "./departures.ts";
import type { Departure } from "./registers.ts";

const MOST_NAMED_FUNCTIONS = 10;
const OPTIMISER = "wasm-opt brings this in above -O0";

const EXPLANATIONS: Readonly<Record<Departure, string>> = {
  D3: `a br_if that leaves the function with a value overwrites local 0 on Concordium, even when it is not taken (D3). ${OPTIMISER}`,
  D4: `a local is written inside a block while its old value waits outside, and Concordium may then read a stale value (D4). ${OPTIMISER}`,
  D5: `a br_if that carries a value overwrites another value that is still needed, on Concordium (D5). ${OPTIMISER}`,
  trailing: "instructions follow the function's last end. Concordium runs them, but they are not valid Wasm",
};

/** Where the chain may run a module otherwise than its author would expect. Tollway runs it as the chain does. */
export function departureWarnings({ metered, module }: Program): string[] {
  if (!(metered instanceof DepartingModule)) return [];
  const warnings = [...metered.departures]
    .slice(0, MOST_NAMED_FUNCTIONS)
    .flatMap(([index, departures]) =>
      [...departures].map(
        ([departure, position]) =>
          `${describeFunction(module, index)} at byte 0x${position.toString(16)}: ${EXPLANATIONS[departure]}`,
      ),
    );
  const unnamed = metered.departures.size - MOST_NAMED_FUNCTIONS;
  if (unnamed > 0) warnings.push(`${unnamed} more ${unnamed === 1 ? "function has" : "functions have"} such patterns`);
  if (metered.shortfall) {
    const { spender, entrypoint } = metered.shortfall;
    warnings.push(
      `${describeFunction(module, spender)} may make more register copies than ${quote(entrypoint)} has paid for, ` +
        "and Concordium then traps (D6). A nop before the copies pays for one, and so does ending with return",
    );
  }
  return warnings;
}
