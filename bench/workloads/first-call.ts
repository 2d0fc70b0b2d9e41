import { readFileSync } from "node:fs";
import { concatBytes } from "../../src/common/bytes.ts";
import { createChain, type EngineName } from "../../src/index.ts";
import { oracleSide } from "../peers/native.ts";
import { localSampler, SIDES, type Side, type Workload } from "../side.ts";
import { TOKEN_SCENARIO, transferScenario } from "./token.ts";
import { succeeded } from "./transaction-sides.ts";

const ENVELOPE_BYTES = 8;
const token = readFileSync("examples/token/token.wasm.v1").subarray(ENVELOPE_BYTES);
const { accounts, steps } = JSON.parse(readFileSync(TOKEN_SCENARIO, "utf8"));
const [, init, mint] = steps;

let variants = 0;

/** The token with a custom section that no other has, and so a hash that no cache has seen. */
function unseenToken(): Uint8Array {
  const serial = new Uint8Array(Uint32Array.of(++variants).buffer);
  return concatBytes([token, Uint8Array.of(0, 1 + serial.length, 0), serial]);
}

/** Deploys, and runs the first `calls` of init, mint and transfer. Each is the first call of its entrypoint. */
export function startToken(engine: EngineName, calls: number): string | undefined {
  const chain = createChain({ chain: "concordium", accounts, engine });
  succeeded(chain.deploy(unseenToken(), { as: "code" }));
  let receipt = succeeded(chain.init("code", { as: "token", argsHex: init.argsHex }));
  for (const { entry, argsHex } of [mint, steps.at(-1)].slice(0, calls - 1)) {
    receipt = succeeded(chain.call("token", entry, { argsHex }));
  }
  return receipt.stateHash;
}

function firstCalls(name: string, title: string, calls: number): Workload {
  const side = (sideName: string, engine: EngineName): Side => ({
    name: sideName,
    prepare: () =>
      localSampler(
        () => startToken(engine, calls),
        (stateHash) => ({ stateHash }),
      ),
  });
  return {
    name,
    title,
    sides: () => [
      side(SIDES.ours, "auto"),
      side(SIDES.interpreter, "interpreter"),
      oracleSide("compile", transferScenario(2), 100),
    ],
  };
}

export const FIRST_CALL = firstCalls("first-call", "New 50 kB token: deploy and first call", 1);
export const FIRST_TRANSFER = firstCalls("first-transfer", "New 50 kB token: deploy, init, mint and transfer", 3);
