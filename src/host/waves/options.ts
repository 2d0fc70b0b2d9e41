import type { OptionField, OptionFields, Whole } from "../../chain/index.ts";

export interface WavesRunOptions {
  /** An `assetId` is in Base58, or null for the system token. `amount` is short for one payment of that. */
  readonly payments?: readonly { readonly assetId?: string | null; readonly amount: Whole }[];
  /** The fuel that each call gets afresh, nested ones too. The default is `gasLimit`, or else the chain's. */
  readonly fuelLimit?: Whole;
}

export interface WavesOptions {
  readonly chain: {
    /** The fuel of each call, where a transaction sets no limit. The default is the main network's 20,000. */
    readonly fuelLimit?: Whole;
  };
  readonly account: {
    /** The account's Curve25519 key in Base58. Its address follows from the key, unless `address` is given too. */
    readonly publicKey?: string;
    /** Amounts, by asset id in Base58. */
    readonly assets?: Readonly<Record<string, Whole>>;
    /** Names by which a contract can pay it, or lease to it. */
    readonly aliases?: readonly string[];
  };
  readonly deploy: object;
  readonly init: WavesRunOptions;
  readonly call: WavesRunOptions;
}

export const DEFAULT_FUEL_LIMIT = 20_000;

const RUN: Record<keyof WavesRunOptions, OptionField> = {
  payments: { type: "json", about: "A list of { assetId, amount }, with null for the system token's id" },
  fuelLimit: { type: "whole", about: "The fuel that each call gets afresh. The default is gasLimit, or the chain's" },
};

export const FIELDS: OptionFields = {
  chain: {
    fuelLimit: { type: "whole", about: "The fuel of each call, where a step sets none. The default is 20,000" },
  },
  account: {
    publicKey: { type: "text", about: "The account's public key in Base58, from which its address follows" },
    assets: { type: "json", about: "Amounts of issued assets, by id in Base58" },
    aliases: { type: "json", about: "A list of names by which a contract can pay the account" },
  },
  deploy: {},
  init: RUN,
  call: RUN,
};
