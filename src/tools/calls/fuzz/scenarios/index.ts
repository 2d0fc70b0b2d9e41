// What `tollway fuzz` does: it looks for traps, and for differences between the engines.
import { Chain, type ChainDefinition, type Outcome, type Receipt } from "../../../../chain/index.ts";
import { InputError } from "../../../../common/errors.ts";
import { stringifyJson, type JsonObject } from "../../../../common/json.ts";
import { checkNames } from "../../../../common/options.ts";
import type { Engine } from "../../../../machine/index.ts";
import { openChain, play, type Scenario, type Step } from "../../../../scenario/index.ts";
import { withExtras, type Extras } from "../moves.ts";
import { defaultGasLimit, defaultSenders, Search, type Fault, type Finding, type SearchPlan } from "../search.ts";

/** Where the calls start: a module on a new chain, or the end of a scenario. */
export type Target = {
  readonly definition: ChainDefinition;
  /** The chain's own options, such as `protocol`. Each goes wherever the chain takes it. */
  readonly own: JsonObject;
  readonly gasLimit?: number;
  /** One that compares two engines. */
  readonly engine: Engine;
  readonly isUnguided?: boolean;
} & ({ readonly code: Uint8Array; readonly abi?: Uint8Array } | { readonly scenario: Scenario });

const MODULE_NAME = "module";
const SENDERS = ["alice", "bob", "carol"];
const ACCOUNTS = Object.fromEntries(SENDERS.map((name) => [name, { balance: "1000000000000000" }]));

export class Fuzzer {
  private readonly search: Search;
  private readonly extras: Extras;

  /** @throws InputError if the module is refused. */
  constructor(
    private readonly target: Target,
    seed: number,
  ) {
    const known = Object.values(target.definition.fields).flatMap(Object.keys);
    checkNames(target.own, known, (name) => `${target.definition.name} has no option ${name}`);
    const { chain, inits, played = [] } = "scenario" in target ? afterScenario(target.scenario) : deployed(target);
    const gasLimit = target.gasLimit ?? defaultGasLimit(chain);
    this.extras = {
      init: { gasLimit, ...ownOptions(target, "init") },
      call: { gasLimit, ...ownOptions(target, "call") },
    };
    const scope = { senders: defaultSenders(chain), hasStrangers: true, isGuided: !target.isUnguided };
    this.search = new Search(chain, {
      ...scope,
      seed,
      inits,
      extras: this.extras,
      checker: target.engine,
      judge: trapIn,
    });
    for (const { step, receipt } of played) this.learnFrom(step, receipt);
  }

  /** The outcomes of the calls, by place. */
  get outcomes(): ReadonlyMap<string, Partial<Record<Outcome, number>>> {
    return this.search.outcomes;
  }

  /** How many different segments the calls have run. */
  get segments(): number {
    return this.search.guide.reached;
  }

  /**
   * Gives each kind of fault once, shrunk.
   * @throws InputError if there is no instance, and none can be made.
   */
  run(calls: number): Generator<Finding, void> {
    return this.search.run(() => this.search.calls >= calls);
  }

  /** A scenario that replays a finding, one step to a line. `opening` is the scenario that leads to the start. */
  replayOf({ kind, place, message, moves }: Finding, opening: JsonObject): string {
    const steps = [...(opening.steps as object[]), ...moves.map((move) => withExtras(move, this.extras))];
    if (kind === "trap") steps.push({ ...steps.pop(), expect: { outcome: "trapped" } });
    const about = `${place}: ${message}${kind === "difference" ? ". Play it with --engine both" : ""}`;
    const head = Object.entries({ ...opening, about, chain: this.target.definition.name }).filter(
      ([key]) => key !== "steps",
    );
    const fields = head.map(([key, value]) => `  ${JSON.stringify(key)}: ${stringifyJson(value)},`);
    return `{\n${fields.join("\n")}\n  "steps": [\n${steps.map((step) => `    ${stringifyJson(step)}`).join(",\n")}\n  ]\n}\n`;
  }

  /** The scenario's own calls are the first examples. Their parameters come from the trace, since a step may have hex. */
  private learnFrom({ kind, subject, entry, options }: Step, receipt: Receipt): void {
    const { hex, value } = receipt.trace?.parameter ?? {};
    this.search.maker.seen.add(value);
    if (kind !== "call" && kind !== "view") return;
    const amount = options.amount === undefined ? undefined : String(options.amount);
    const move = { call: subject as string, entry, sender: options.sender, amount, args: value, argsHex: hex };
    this.search.maker.learn(move, receipt, { isNew: true, hasChanged: kind === "call" });
  }
}

/** The scenario that puts a target's module on its chain. `paths` are those of the module and its ABI. */
export function openingOf(target: Target, paths: { deploy: string; abi?: string }): JsonObject {
  const deploy = { ...paths, as: MODULE_NAME, ...ownOptions(target, "deploy") };
  return {
    about: "",
    chain: target.definition.name,
    ...ownOptions(target, "chain"),
    accounts: ACCOUNTS,
    steps: [deploy],
  };
}

interface Start {
  readonly chain: Chain;
  readonly inits?: SearchPlan["inits"];
  readonly played?: readonly { step: Step; receipt: Receipt }[];
}

function deployed(target: Target & { code: Uint8Array; abi?: Uint8Array }): Start {
  const chain = new Chain(target.definition, { ...ownOptions(target, "chain"), accounts: ACCOUNTS });
  const options = { ...ownOptions(target, "deploy"), as: MODULE_NAME, abi: target.abi };
  const { module, message } = chain.deploy(target.code, options);
  if (message !== undefined || module === undefined) throw new InputError(`the chain refuses the module: ${message}`);
  const inits = chain.host.contracts(module).map((contract) => {
    const { name } = contract;
    return {
      module: MODULE_NAME,
      contract,
      as: name === undefined || SENDERS.includes(name) ? `${name ?? "the"}-contract` : name,
    };
  });
  return { chain, inits };
}

function afterScenario(scenario: Scenario): Start {
  const chain = openChain(scenario, { trace: true });
  const played = Array.from(play(scenario, chain), ({ step, receipt }) => ({ step, receipt }));
  chain.executor.traces = false;
  return { chain, played };
}

function trapIn(receipt: Receipt | undefined): Fault | undefined {
  return receipt?.outcome === "trapped" ? { kind: "trap", message: receipt.message ?? "" } : undefined;
}

function ownOptions({ definition, own }: Target, place: keyof ChainDefinition["fields"]): JsonObject {
  return Object.fromEntries(Object.entries(own).filter(([name]) => Object.hasOwn(definition.fields[place], name)));
}
