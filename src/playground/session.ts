import { Chain, entrypointLabel } from "../chain/index.ts";
import type { CallOptions, ChainDefinition, Receipt, Shape } from "../chain/index.ts";
import { within } from "../common/errors.ts";
import { parseJson } from "../common/json.ts";
import { placeSettings, type Settings } from "../tools/modules/check/index.ts";
import { parameterTemplate } from "../shapes/index.ts";

export const ACCOUNTS = ["alice", "bob", "carol"];
const BALANCE = 10n ** 15n;

/** Something that can be sent: a contract's `init`, or an entrypoint of an instance. */
export interface Target {
  readonly label: string;
  readonly module: string;
  readonly contract: string | undefined;
  /** Both are absent for `init`. */
  readonly instance?: string;
  readonly entry?: string;
  readonly parameter: Shape | undefined;
}

/** As the form has them. */
export type Fields = Readonly<Record<"sender" | "amount" | "gasLimit" | "parameter", string>>;

/** The playground's chain. Modules that are added to it can call each other. */
export class Session {
  readonly chain: Chain;
  private readonly deployOptions: Settings;

  constructor(definition: ChainDefinition, settings: Settings) {
    const debug = Object.hasOwn(definition.fields.chain, "debug") ? { debug: true } : {};
    const placed = placeSettings(definition, { ...debug, ...settings }, ["chain", "deploy"]);
    const accounts = Object.fromEntries(ACCOUNTS.map((name) => [name, { balance: BALANCE }]));
    this.chain = new Chain(definition, { ...placed.chain, accounts, time: Date.now(), trace: true });
    this.deployOptions = placed.deploy;
  }

  deploy(name: string, code: Uint8Array, abi: Uint8Array | undefined): Receipt {
    return this.chain.deploy(code, { ...this.deployOptions, as: name, abi });
  }

  targets(): Target[] {
    const { world, host } = this.chain;
    const inits = world.names.list("module").flatMap(([name, module]) =>
      host.contracts(module).map(({ name: contract, initParameter: parameter }) => ({
        label: entrypointLabel(contract ?? name, undefined),
        module,
        contract,
        parameter,
      })),
    );
    return [...inits, ...world.names.list("instance").flatMap(([name, address]) => this.entrypointsOf(name, address))];
  }

  send(kind: "call" | "view", target: Target, fields: Fields, entry: string): Receipt {
    const { chain } = this;
    const { module, contract, instance } = target;
    if (instance !== undefined) return chain[kind](instance, entry, optionsOf(fields));
    const name = this.freeName(contract ?? chain.getModule(module)?.name ?? "contract");
    return chain.init(module, { ...optionsOf(fields), contract, as: name });
  }

  private entrypointsOf(instance: string, address: string): Target[] {
    const record = this.chain.world.repository.instance(address);
    if (!record) return [];
    const { module, contract } = record;
    const { entrypoints = [] } = this.chain.host.contracts(module).find(({ name }) => name === contract) ?? {};
    const common = { module, contract, instance };
    if (entrypoints.length === 0) return [{ ...common, label: `${instance} (by name)`, parameter: undefined }];
    return entrypoints.map(({ name: entry, parameter }) => ({
      ...common,
      label: entrypointLabel(instance, entry),
      entry,
      parameter,
    }));
  }

  private freeName(stem: string): string {
    let name = stem;
    for (let count = 2; this.chain.world.names.findAddress(name) !== undefined; count++) name = `${stem}${count}`;
    return name;
  }
}

/** With placeholders to fill in. */
export function templateOf({ parameter }: Target): string {
  const asText = (_key: string, value: unknown): unknown => (typeof value === "bigint" ? String(value) : value);
  return parameter ? JSON.stringify(parameterTemplate(parameter), asText, 2) : "";
}

function optionsOf({ sender, amount, gasLimit, parameter }: Fields): CallOptions {
  const options = { sender, amount: amount.trim() || undefined, gasLimit: gasLimit.trim() || undefined };
  const text = parameter.trim();
  if (text === "") return options;
  if (/^0x/i.test(text)) return { ...options, argsHex: text.replace(/\s/g, "") };
  return { ...options, args: within("the parameter is no JSON", () => parseJson(parameter, { relaxed: true })) };
}
