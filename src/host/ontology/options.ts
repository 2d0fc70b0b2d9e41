import type { OptionFields } from "../../chain/index.ts";
import { wholeNumber, type Whole } from "../../common/options.ts";
import type { ImportFunction } from "../../runtime/index.ts";
import type { OntologyContext } from "./embedded.ts";

export interface OntologyOptions {
  readonly chain: {
    /** Functions of the embedder's own that contracts may import from `env`, by name. */
    readonly imports?: Readonly<Record<string, ImportFunction<OntologyContext>>>;
    /** What a unit of `chargedGas` costs, in 10^-9 ONG. The default is 0, which takes no fees. */
    readonly gasPrice?: Whole;
    /** How many steps make a unit of gas. The default is 10. The network can vote on this and on the next three. */
    readonly gasFactor?: Whole;
    /** What any deployment costs. The default is 20,000,000. */
    readonly deployGas?: Whole;
    /** What a deployment costs for each full KiB of code. The default is 200,000. */
    readonly deployGasPerKiB?: Whole;
    /** What a call costs for each full KiB of its payload. The default is 20,000. */
    readonly inputGasPerKiB?: Whole;
  };
  readonly account: {
    /** In whole ONT. The default is 0. `balance` is the account's ONG. */
    readonly ont?: Whole;
  };
  readonly deploy: object;
  readonly init: {
    /** The default follows from the code, so a second instance of a module needs one. */
    readonly address?: string;
  };
  readonly call: {
    /** How `args` reach `invoke` on the 2018 VM. The default is `json`. */
    readonly format?: "json" | "raw";
    /** Values for `read_message`, written as `args` are. */
    readonly message?: unknown;
    /** The accounts that sign besides the sender, by name or address. */
    readonly signers?: readonly string[];
  };
}

export const FIELDS: OptionFields = {
  chain: {
    imports: { type: "json", about: "In the library only: functions that contracts may import from env" },
    gasPrice: { type: "whole", about: "What a unit of charged gas costs, in 10^-9 ONG; the default is 0" },
    gasFactor: { type: "whole", about: "How many steps make a unit of gas; the default is 10" },
    deployGas: { type: "whole", about: "The gas of any deployment; the default is 20,000,000" },
    deployGasPerKiB: { type: "whole", about: "The gas for each full KiB of deployed code; the default is 200,000" },
    inputGasPerKiB: { type: "whole", about: "The gas for each full KiB of a call's payload; the default is 20,000" },
  },
  account: { ont: { type: "whole", about: "The account's whole ONT; balance is its ONG" } },
  deploy: {},
  init: { address: { type: "text", about: "The instance's address; the default follows from its code" } },
  call: {
    format: { type: "text", about: 'How args reach invoke on the 2018 VM: "json" (the default) or "raw"' },
    message: { type: "json", about: "Values for read_message, written as args are" },
    signers: { type: "json", about: "A list of the accounts that sign besides the sender" },
  },
};

/** The prices of today's interface that a transaction or the network sets. */
export interface NetworkPrices {
  readonly gasPrice: bigint;
  readonly gasFactor: number;
  readonly deployGas: number;
  readonly deployGasPerKiB: number;
  readonly inputGasPerKiB: number;
}

/** Keeps every sum of gas a safe integer. */
const HIGHEST_PRICE = 10n ** 12n;

export function readPrices(settings: OntologyOptions["chain"]): NetworkPrices {
  const read = (name: Exclude<keyof NetworkPrices, "gasPrice">, usual: number) =>
    Number(wholeNumber(settings[name] ?? usual, name, HIGHEST_PRICE));
  return {
    gasPrice: wholeNumber(settings.gasPrice ?? 0, "gasPrice"),
    // The node takes a factor of 0 for the default too (`NewExecuteEngine`).
    gasFactor: read("gasFactor", 0) || 10,
    deployGas: read("deployGas", 20_000_000),
    deployGasPerKiB: read("deployGasPerKiB", 200_000),
    inputGasPerKiB: read("inputGasPerKiB", 20_000),
  };
}
