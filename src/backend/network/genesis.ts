import { randomBytes } from "node:crypto";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import { chainNamed } from "../../host/index.ts";
import { BackendChain } from "../chain.ts";
import { BlockMachine } from "../node/index.ts";
import { networkChainNamed } from "./chains.ts";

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
  readonly [member: string]: unknown;
}

/** CometBFT's genesis file. Validators are given by their public keys, in hex, and have one vote each. */
export function makeGenesis(chain: string, validators: readonly string[], accounts: Record<string, string>): Genesis {
  const bad = [...validators, ...Object.values(accounts)].find((key) => !/^[0-9a-f]{64}$/i.test(key));
  if (bad !== undefined) throw new InputError(`a public key is 64 hex digits, not ${quote(bad)}`);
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

/** The chain at height 0, in memory. */
export function genesisChain({ format, chain: name, accounts }: GenesisState, time = 0): BackendChain {
  if (format !== FORMAT) throw new InputError(`this Tollway reads a genesis of format ${FORMAT} only`);
  const kind = networkChainNamed(name);
  const chain = new BackendChain(chainNamed(name), {});
  for (const [account, key] of Object.entries(accounts)) chain.createAccount(account, kind.accountOptions(key));
  chain.setTime(time);
  new BlockMachine(chain, kind.rules(chain));
  return chain;
}
