import { randomBytes } from "node:crypto";
import path from "node:path";
import { InputError } from "../../common/errors.ts";
import { isJsonObject } from "../../common/json.ts";
import { printable, quote } from "../../common/text.ts";
import { BackendChain } from "../chain.ts";
import { BlockMachine } from "../node/index.ts";
import { requireChain, type NetworkChain } from "./network-chain.ts";
import { newerFormat, readJson } from "./home.ts";

const FORMAT = 1;
const BLOCK_BYTES = 4 * 2 ** 20;

export interface GenesisState {
  readonly format: number;
  readonly chain: string;
  /** Public keys in hex, by the account's name. */
  readonly accounts: Record<string, string>;
}

export interface Genesis {
  readonly app_state: GenesisState;
  readonly validators: readonly { pub_key: { type: string; value: string }; power: string }[];
  readonly [member: string]: unknown;
}

/** CometBFT's genesis file. Validators are given by their public keys, in hex, and have one vote each. */
export function makeGenesis(chain: string, validators: readonly string[], accounts: Record<string, string>): Genesis {
  const keys = validators.map((key) => key.toLowerCase());
  const problem = keyProblem([...validators, ...Object.values(accounts)]);
  if (problem) throw new InputError(problem);
  const twice = keys.find((key, index) => keys.indexOf(key) < index);
  if (twice !== undefined) throw new InputError(`the validator ${twice} is given twice`);
  return {
    genesis_time: new Date().toISOString(),
    chain_id: `tollway-${randomBytes(6).toString("hex")}`,
    consensus_params: {
      block: { max_bytes: String(BLOCK_BYTES), max_gas: "-1" },
      evidence: { max_age_num_blocks: "100000", max_age_duration: "172800000000000", max_bytes: "1048576" },
      validator: { pub_key_types: ["ed25519"] },
    },
    validators: validators.map((key) => ({
      pub_key: { type: "tendermint/PubKeyEd25519", value: Buffer.from(key, "hex").toString("base64") },
      power: "1",
    })),
    app_state: { format: FORMAT, chain, accounts },
  };
}

/** @throws InputError, which names the file, unless a network of this Tollway can start from it. */
export function readGenesis(folder: string, name: string): Genesis {
  const genesis = readJson<Partial<Genesis> | null>(folder, name);
  const hasValidators = Array.isArray(genesis?.validators) && genesis.validators.length > 0;
  const problem = stateProblem(genesis?.app_state) ?? (hasValidators ? undefined : "it lists no validators");
  if (problem) throw new InputError(printable(`${path.join(folder, name)}: ${problem}`));
  return genesis as Genesis;
}

function stateProblem(state: Partial<GenesisState> | undefined): string | undefined {
  const { format, chain, accounts } = state ?? {};
  if (typeof format === "number" && format > FORMAT) return newerFormat(format, FORMAT);
  if (format === FORMAT && typeof chain === "string" && isJsonObject(accounts)) {
    return keyProblem(Object.values(accounts));
  }
  return "it is not the genesis of a Tollway network";
}

function keyProblem(keys: readonly unknown[]): string | undefined {
  const bad = keys.find((key) => typeof key !== "string" || !/^[0-9a-f]{64}$/i.test(key));
  return bad === undefined ? undefined : `a public key is 64 hex digits, not ${quote(String(bad))}`;
}

/** The chain at height 0, in memory. */
export function genesisChain(kind: NetworkChain, state: GenesisState, time = 0): BackendChain {
  const problem = stateProblem(state);
  if (problem) throw new InputError(`the genesis cannot be used: ${problem}`);
  const { chain: name, accounts } = state;
  requireChain(kind, name);
  const chain = new BackendChain(kind.definition, {});
  for (const [account, key] of Object.entries(accounts)) chain.createAccount(account, kind.accountOptions(key));
  chain.setTime(time);
  new BlockMachine(chain, kind.rules(chain));
  return chain;
}
