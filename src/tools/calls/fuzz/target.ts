import { Chain, type ChainDefinition, type Receipt } from "../../../chain/index.ts";
import { InputError } from "../../../common/errors.ts";
import type { Json, JsonObject } from "../../../common/json.ts";
import type { Engine } from "../../../machine/index.ts";
import { EngineDifference } from "../../../engines/index.ts";

/** The module under test, and the chain around it. */
export interface Target {
  readonly definition: ChainDefinition;
  readonly code: Uint8Array;
  readonly abi?: Uint8Array;
  /** The chain's own options, such as `protocol`. Each goes wherever the chain takes it. */
  readonly own: JsonObject;
  readonly gasLimit: number;
  /** One that compares two engines. */
  readonly engine: Engine;
}

/** An `init` or `call` step, as a scenario has it. */
export type Move = ({ init: string; contract?: string; as: string } | { call: string; entry: string }) & {
  sender?: string;
  amount?: string;
  args?: Json;
  argsHex?: string;
};

export interface Fault {
  readonly kind: "trap" | "difference";
  readonly message: string;
}

export const MODULE_NAME = "module";
export const SENDERS = ["alice", "bob", "carol"];
const ACCOUNTS = Object.fromEntries(SENDERS.map((name) => [name, { balance: "1000000000000000" }]));

/** A new chain with the module on it. */
export function deployed(target: Target): { chain: Chain; module: string } {
  const chain = new Chain(target.definition, { ...ownOptions(target, "chain"), accounts: ACCOUNTS });
  chain.world.engine = target.engine;
  const { module, message } = chain.deploy(target.code, {
    ...ownOptions(target, "deploy"),
    as: MODULE_NAME,
    abi: target.abi,
  });
  if (message !== undefined || module === undefined) throw new InputError(`the chain refuses the module: ${message}`);
  return { chain, module };
}

/** A move that could not be sent to the chain has neither a receipt nor a fault. */
export function make(move: Move, chain: Chain, target: Target): { receipt?: Receipt; fault?: Fault } {
  try {
    const receipt = send(withOptions(move, target), chain);
    return {
      receipt,
      fault: receipt.outcome === "trapped" ? { kind: "trap", message: receipt.message ?? "" } : undefined,
    };
  } catch (error) {
    if (error instanceof EngineDifference) return { fault: { kind: "difference", message: error.message } };
    if (error instanceof InputError) return {};
    throw error;
  }
}

/** The scenario that makes these moves. `paths` are those of the module and its ABI. */
export function scenarioOf(moves: readonly Move[], target: Target, paths: { deploy: string; abi?: string }) {
  const deploy = { ...paths, as: MODULE_NAME, ...ownOptions(target, "deploy") };
  const steps: object[] = [deploy, ...moves.map((move) => withOptions(move, target))];
  return { chain: target.definition.name, ...ownOptions(target, "chain"), accounts: ACCOUNTS, steps };
}

function withOptions(move: Move, target: Target): Move & { gasLimit: number } {
  return { ...move, gasLimit: target.gasLimit, ...ownOptions(target, "init" in move ? "init" : "call") };
}

function send(move: Move, chain: Chain): Receipt {
  if ("init" in move) {
    const { init, ...options } = move;
    return chain.init(init, options);
  }
  const { call, entry, ...options } = move;
  return chain.call(call, entry, options);
}

function ownOptions({ definition, own }: Target, place: keyof ChainDefinition["fields"]): JsonObject {
  return Object.fromEntries(Object.entries(own).filter(([name]) => Object.hasOwn(definition.fields[place], name)));
}
