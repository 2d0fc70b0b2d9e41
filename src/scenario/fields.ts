import type { ChainDefinition, OptionField } from "../chain/index.ts";

export interface Field {
  readonly type: OptionField["type"] | "hex" | "object" | "list" | "module" | "text-file";
  readonly about: string;
}

export type Fields = Readonly<Record<string, Field>>;

export const STEP_KINDS = ["deploy", "init", "call", "view", "wait", "transaction", "import"] as const;
export type StepKind = (typeof STEP_KINDS)[number];

const FILE: Fields = {
  $schema: { type: "text", about: "Where an editor finds the JSON Schema of scenarios" },
  about: { type: "json", about: "A comment" },
  chain: { type: "text", about: "The chain whose rules apply" },
  time: { type: "whole", about: "Block time at the start, in milliseconds since 1970. The default is 0" },
  accounts: { type: "object", about: "Accounts by name. The first is the default sender" },
  steps: { type: "list", about: "What happens, in order" },
};

const ACCOUNT: Fields = {
  balance: { type: "whole", about: "In the chain's smallest unit" },
  address: { type: "text", about: "The default follows from the account's name" },
};

const EVERY_STEP: Fields = {
  note: { type: "json", about: "A comment" },
  repeat: { type: "whole", about: "Runs the step this many times, or until it fails, and gives the last receipt" },
  expect: { type: "object", about: "Receipt fields that must match: objects in part, arrays in full" },
};

const as: Field = { type: "text", about: "A name for what the step makes, for later steps" };
const sender: Field = { type: "text", about: "An account's name. The default is the first account" };
const entry: Field = { type: "text", about: "The entrypoint to run" };

const RUN: Fields = {
  sender,
  amount: { type: "whole", about: "Coins sent along, in the chain's smallest unit" },
  args: { type: "json", about: "The parameter as JSON, encoded by the contract's schema or the chain's ABI" },
  argsHex: { type: "hex", about: "The parameter as raw bytes" },
  gasLimit: { type: "whole", about: "A cap on the gas of Wasm execution and host calls" },
};

const STEPS: Record<StepKind, Fields> = {
  deploy: {
    deploy: { type: "module", about: "Validates and stores the module at this path, relative to the scenario" },
    as,
    sender,
    abi: { type: "file", about: "The path of a schema or ABI, for a module that does not carry its own" },
    source: { type: "text-file", about: "The path of source text to keep with the module" },
    symbols: { type: "module", about: "The path of an unstripped build of the same code, for names and lines" },
  },
  init: {
    init: { type: "text", about: "Makes an instance of this module" },
    contract: { type: "text", about: "Which of the module's contracts, if it has several" },
    as,
    ...RUN,
  },
  call: { call: { type: "text", about: "Runs an entrypoint of this instance as a transaction" }, entry, ...RUN },
  view: { view: { type: "text", about: "Runs an entrypoint of this instance, and keeps nothing" }, entry, ...RUN },
  wait: { wait: { type: "whole", about: "Moves block time on by this many milliseconds" } },
  transaction: { transaction: { type: "object", about: "Runs a transaction in the chain's own JSON form" }, as },
  import: { import: { type: "file", about: "Loads the instance that `tollway import` wrote to this path" }, as },
};

/** All that a scenario for one chain may hold. The reader and the JSON Schema both follow it. */
export interface ScenarioFields {
  readonly file: Fields;
  readonly account: Fields;
  readonly steps: Readonly<Record<StepKind, Fields>>;
}

export function scenarioFields({ fields }: ChainDefinition): ScenarioFields {
  const own = { ...fields, view: fields.call, wait: {}, transaction: {}, import: {} };
  const steps = STEP_KINDS.map((kind) => [kind, { ...STEPS[kind], ...own[kind], ...EVERY_STEP }]);
  return {
    file: { ...FILE, ...fields.chain },
    account: { ...ACCOUNT, ...fields.account },
    steps: Object.fromEntries(steps),
  };
}
