import { Chain, Receipt, refused, type ChainOptions, type Result, type Transaction } from "../../chain/index.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import type { JsonObject } from "../../common/json.ts";
import { findMismatches, type Mismatch } from "./expect.ts";
import { checkNames, missingSubject } from "./names.ts";
import { ReceiptWriter } from "./receipts.ts";
import { at, placed, type Scenario, type Step } from "./scenario.ts";

export interface PlayedStep {
  readonly step: Step;
  /** As `tollway run --json` prints it. */
  readonly json: JsonObject;
  readonly receipt: Receipt;
  readonly mismatches: readonly Mismatch[];
}

interface Performed {
  readonly result: Result;
  readonly address?: string;
}

/** The chain that a scenario starts on. Accounts that an adapter has already stay as they are. */
export function openChain(scenario: Scenario, options: Pick<ChainOptions, "engine" | "adapter" | "trace"> = {}): Chain {
  const { file, accounts } = scenario;
  const chain = emptyChain(scenario, options);
  for (const [name, account] of accounts) {
    if (chain.world.names.find("account", name) !== undefined) continue;
    at(file, ["accounts", name], () => chain.createAccount(name, account));
  }
  return chain;
}

/**
 * Runs each step when it is asked for.
 * @throws InputError before the first step for an unknown name, and at a step whose `args` do not fit.
 */
export function* play(scenario: Scenario, chain: Chain): Generator<PlayedStep, void> {
  checkNames(scenario, chain);
  const writer = new ReceiptWriter(chain);
  for (const step of scenario.steps) {
    const { result, address } = at(scenario.file, ["steps", step.index], () => perform(chain, step));
    if (step.options.as !== undefined) writer.readNames();
    const receipt = new Receipt(result, chain.decode);
    const json = writer.write(step.index, receipt, address);
    yield { step, json, receipt, mismatches: step.expect ? findMismatches(step.expect, json) : [] };
  }
}

/** The transaction of any step but `wait`. */
export function prepare(chain: Chain, { kind, subject, code, entry, options }: Step): Transaction {
  const { requests, host, definition } = chain;
  if (kind === "deploy") return requests.deploy(code as Uint8Array, options);
  if (kind === "init") return requests.init(subject as string, options);
  if (kind === "call" || kind === "view") return requests.call(kind, subject as string, entry, options);
  if (!host.prepareNative) throw new InputError(`${definition.name} has no JSON form of a transaction`);
  return { ...host.prepareNative(subject), as: options.as };
}

function emptyChain({ file, definition, settings }: Scenario, options: ChainOptions): Chain {
  try {
    return new Chain(definition, { ...settings, ...options });
  } catch (error) {
    const setting = Object.keys(settings).find((name) => messageOf(error).includes(name));
    throw setting === undefined ? error : placed(file, [setting], error);
  }
}

function perform(chain: Chain, step: Step): Performed {
  if (step.kind === "wait") {
    chain.wait(BigInt(step.subject as string) * BigInt(step.repeat));
    return { result: { outcome: "success" } };
  }
  const missing = missingSubject(chain, step);
  if (missing !== undefined) return { result: refused(missing) };
  const transaction = prepare(chain, step);
  const result = executeRepeatedly(chain, transaction, step.repeat);
  const address = result.address ?? transaction.address;
  return { result, address: address !== undefined && chain.world.repository.instance(address) ? address : undefined };
}

function executeRepeatedly({ executor, world }: Chain, transaction: Transaction, times: number): Result {
  for (let left = times; ; left--) {
    const result = executor.execute(transaction);
    world.state.flush();
    if (left === 1 || result.outcome !== "success") return result;
  }
}
