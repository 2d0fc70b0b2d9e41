import { randomBytes } from "node:crypto";
import path from "node:path";
import type { Chain } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject } from "../../common/json.ts";
import { printable, quote } from "../../common/text.ts";
import { BackendChain } from "../chain.ts";
import { BlockMachine } from "../node/index.ts";
import { requireChain, type NetworkChain } from "./network-chain.ts";
import { newerFormat, readJson } from "./home.ts";
import { behaviourOf, NEWEST_VERSION, setTerms, versionProblem } from "./terms.ts";

/** Format 1 has no application version, protocol or operator. */
const FORMAT = 2;
const BLOCK_BYTES = 4 * 2 ** 20;

export interface GenesisState {
  readonly format: number;
  readonly chain: string;
  readonly applicationVersion?: number;
  readonly protocol?: number;
  /** The public key, in hex, of the account that may add others. */
  readonly operator?: string;
  /** Public keys in hex, by the account's name. */
  readonly accounts: Record<string, string>;
}

export interface Genesis {
  readonly app_state: GenesisState;
  readonly validators: readonly { pub_key: { type: string; value: string }; power: string }[];
  readonly [member: string]: unknown;
}

/** CometBFT's genesis file. Validators are given by their public keys, in hex, and have one vote each. */
export function makeGenesis(
  kind: NetworkChain,
  validators: readonly string[],
  accounts: Record<string, string>,
  { protocol = kind.newestProtocol, operator }: Pick<GenesisState, "protocol" | "operator"> = {},
): Genesis {
  const keys = validators.map((key) => key.toLowerCase());
  const state = { format: FORMAT, chain: kind.definition.name, applicationVersion: NEWEST_VERSION, protocol, operator };
  const problem = keyProblem(validators) ?? stateProblem({ ...state, accounts });
  if (problem) throw new InputError(problem);
  const twice = keys.find((key, index) => keys.indexOf(key) < index);
  if (twice !== undefined) throw new InputError(`the validator ${twice} is given twice`);
  return {
    genesis_time: new Date().toISOString(),
    chain_id: `tollway-${randomBytes(6).toString("hex")}`,
    consensus_params: {
      block: { max_bytes: String(BLOCK_BYTES), max_gas: "-1" },
      // Nobody is punished on evidence, and CometBFT never prunes a header that is still within its age.
      evidence: { max_age_num_blocks: "10", max_age_duration: "1000000", max_bytes: "1048576" },
      version: { app: String(NEWEST_VERSION) },
      validator: { pub_key_types: ["ed25519"] },
    },
    validators: validators.map((key) => ({
      pub_key: { type: "tendermint/PubKeyEd25519", value: Buffer.from(key, "hex").toString("base64") },
      power: "1",
    })),
    app_state: { ...state, accounts },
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
  const { format, chain, accounts, applicationVersion, protocol, operator } = state ?? {};
  if (typeof format === "number" && format > FORMAT) return newerFormat(format, FORMAT);
  const hasTerms =
    format === FORMAT
      ? Number.isSafeInteger(protocol) && Number.isSafeInteger(applicationVersion) && Number(applicationVersion) > 0
      : format === 1 && [applicationVersion, protocol, operator].every((member) => member === undefined);
  if (!hasTerms || typeof chain !== "string" || !isJsonObject(accounts)) {
    return "it is not the genesis of a Tollway network";
  }
  const keys = [...Object.values(accounts), ...(operator === undefined ? [] : [operator])];
  return versionProblem(applicationVersion ?? 0) ?? keyProblem(keys);
}

function keyProblem(keys: readonly unknown[]): string | undefined {
  const bad = keys.find((key) => typeof key !== "string" || !/^[0-9a-f]{64}$/i.test(key));
  return bad === undefined ? undefined : `a public key is 64 hex digits, not ${quote(String(bad))}`;
}

/** The chain at height 0, in memory. */
export function genesisChain(kind: NetworkChain, state: GenesisState, time = 0): BackendChain {
  const problem = stateProblem(state);
  if (problem) throw new InputError(`the genesis cannot be used: ${problem}`);
  const { chain: name, accounts, applicationVersion = 0, protocol, operator } = state;
  requireChain(kind, name);
  const chain = new BackendChain(kind.definition, protocol === undefined ? {} : ({ protocol } as object));
  for (const [account, key] of Object.entries(accounts)) chain.createAccount(account, kind.accountOptions(key));
  if (applicationVersion > 0) {
    setTerms(chain, { applicationVersion, operator: operator && ensureAccount(kind, chain, operator) });
  }
  chain.setTime(time);
  new BlockMachine(chain, kind.rules(chain, behaviourOf(applicationVersion).hasAllPayloads));
  return chain;
}

/** An account that has no name of its own is named after its first key, and its address follows from that name. */
export function accountNameOf(verifyKey: string): string {
  return `key-${verifyKey.toLowerCase()}`;
}

/** Returns the address of the key's account, which it makes and funds unless it exists. */
export function ensureAccount(kind: NetworkChain, chain: Chain, verifyKey: string): string {
  const name = accountNameOf(verifyKey);
  if (chain.world.names.find("account", name) !== undefined) return chain.addressOf(name);
  return chain.createAccount(name, kind.accountOptions(verifyKey));
}
