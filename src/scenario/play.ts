import { Chain, inGroups, Receipt, refused } from "../chain/index.ts";
import type { ChainDefinition, ChainOptions, Result, Transaction } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { importInstance } from "./import.ts";
import { checkNames, missingSubject } from "./names.ts";
import { ReceiptWriter, type Detail, type PlayedStep } from "./receipts.ts";
import { at, placed, type Scenario, type Step } from "./scenario.ts";

/** Hears of each transaction as it has run, before it is stored. */
export type Progress = (step: Step, repetition: number) => void;

type Maker<Made extends Chain> = (definition: ChainDefinition, options: ChainOptions) => Made;

/** The most transactions that are handed to the chain at once. */
const BATCH_LENGTH = 1024;

/** The chain that a scenario starts on. Accounts that an adapter has already stay as they are. */
export function openChain(scenario: Scenario, options: Pick<ChainOptions, "engine" | "adapter" | "trace"> = {}): Chain {
  return openChainWith(scenario, (definition, settings) => new Chain(definition, { ...settings, ...options }));
}

/** The same, for a chain of another class or with other options. */
export function openChainWith<Made extends Chain>(scenario: Scenario, make: Maker<Made>): Made {
  const { file, accounts } = scenario;
  const chain = emptyChain(scenario, make);
  chain.together(() => {
    for (const [name, account] of accounts) {
      if (chain.world.names.find("account", name) !== undefined) continue;
      at(file, ["accounts", name], () => chain.createAccount(name, account));
    }
  });
  return chain;
}

/**
 * Runs each step when it is asked for. A chain with a store runs a group of steps ahead, and gives them once stored.
 * @throws InputError before the first step for an unknown name, and at a step whose `args` do not fit.
 */
export function* play(
  scenario: Scenario,
  chain: Chain,
  progress?: Progress,
  detail: Detail = "all",
): Generator<PlayedStep, void> {
  checkNames(scenario, chain);
  const writer = new ReceiptWriter(chain, detail);
  try {
    yield* inGroups(chain, new Player(scenario, chain, writer, progress).play());
  } finally {
    writer.stop();
  }
}

/** The transaction of any step but `wait` and `import`. */
export function prepare(chain: Chain, { kind, subject, code, entry, options }: Step): Transaction {
  const { requests } = chain;
  if (kind === "deploy") return requests.deploy(code as Uint8Array, options);
  if (kind === "init") return requests.init(subject as string, options);
  if (kind === "call" || kind === "view") return requests.call(kind, subject as string, entry, options);
  return requests.native(subject, options.as);
}

function emptyChain<Made extends Chain>({ file, definition, settings }: Scenario, make: Maker<Made>): Made {
  try {
    return make(definition, settings);
  } catch (error) {
    const setting = error instanceof InputError && error.option?.split(".")[0];
    throw setting && Object.hasOwn(settings, setting) ? placed(file, [setting], error) : error;
  }
}

/** Its generators yield after each transaction: the step if that ends it, or else undefined. */
class Player {
  /** The index of the step that is running. */
  private position = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly chain: Chain,
    private readonly writer: ReceiptWriter,
    private readonly progress: Progress | undefined,
  ) {}

  *play(): Generator<PlayedStep | undefined, void> {
    const { file, steps } = this.scenario;
    try {
      while (this.position < steps.length) {
        const calls = this.nextCalls();
        yield* calls.length > 1 ? this.playCalls(calls) : this.playStep(steps[this.position]);
      }
    } catch (error) {
      throw placed(file, ["steps", this.position], error);
    }
  }

  /** The single calls that come next, which the chain may run in parallel. */
  private nextCalls(): Step[] {
    const calls: Step[] = [];
    while (calls.length < BATCH_LENGTH) {
      const step: Step | undefined = this.scenario.steps[this.position + calls.length];
      if (step?.kind !== "call" || step.repeat !== 1 || missingSubject(this.chain, step) !== undefined) break;
      calls.push(step);
    }
    return calls;
  }

  private *playCalls(calls: readonly Step[]): Generator<PlayedStep, void> {
    const items = calls.map(({ subject, entry, options }) => ({ call: subject as string, entry, ...options }));
    for (const { transaction, result } of this.chain.executeEach(items)) yield this.finish(result, transaction);
  }

  private *playStep(step: Step): Generator<PlayedStep | undefined, void> {
    const { chain } = this;
    if (step.kind === "wait") {
      chain.wait(BigInt(step.subject as string) * BigInt(step.repeat));
      return yield this.finish({ outcome: "success" });
    }
    if (step.kind === "import") {
      const address = importInstance(chain, step.code as Uint8Array, step.options.as);
      return yield this.finish({ outcome: "success", address, stateHash: chain.host.stateHash(address) });
    }
    const missing = missingSubject(chain, step);
    if (missing !== undefined) return yield this.finish(refused(missing));
    const prepared = prepare(chain, step);
    for (let done = 0; ;) {
      const length = Math.min(step.repeat - done, BATCH_LENGTH);
      for (const { result } of chain.executeEach(Array(length).fill({ prepared }), step.repeat - done - length)) {
        if (++done === step.repeat || result.outcome !== "success") return yield this.finish(result, prepared);
        this.progress?.(step, done);
        yield undefined;
      }
    }
  }

  private finish(result: Result, transaction?: Transaction): PlayedStep {
    const step = this.scenario.steps[this.position];
    const played = this.writer.finish(step, new Receipt(result, this.chain), transaction?.address);
    this.position++;
    this.progress?.(step, step.repeat);
    return played;
  }
}
