import type { OptionFields, Whole } from "../../chain/index.ts";

export interface Ratio {
  readonly numerator: Whole;
  readonly denominator: Whole;
}

export interface CredentialKeysOption {
  /** How many of the keys must sign. The default is 1. */
  readonly threshold?: number;
  /** Ed25519 public keys in hex, by key index. `true` stands for a key that follows from the account's name. */
  readonly keys: Readonly<Record<number, string | true>>;
}

export interface AccountKeysOption {
  /** How many of the credentials must sign. The default is 1. */
  readonly threshold?: number;
  /** By credential index. */
  readonly credentials: Readonly<Record<number, CredentialKeysOption>>;
}

export interface PolicyOption {
  readonly identityProvider?: Whole;
  /** Months, as `YYYYMM`. The policy is valid to the end of `validTo`. */
  readonly createdAt?: string;
  readonly validTo?: string;
  /** By name, such as `countryOfResidence`, or by tag. */
  readonly attributes?: Readonly<Record<string, string>>;
}

interface EnergyOption {
  /** The transaction's limit in NRG. The default is 3,000,000, or what the sender can pay for if that is less. */
  readonly energyLimit?: Whole;
  /** How many keys sign the transaction, at 100 NRG each. The default is 1. */
  readonly signatures?: Whole;
}

interface DebugOption {
  /** Admits modules that import `debug_print`, which the chain refuses. */
  readonly debug?: boolean;
}

/** Lists the options that Concordium has beyond the common ones. docs/concordium.md describes each. */
export interface ConcordiumOptions {
  readonly chain: DebugOption & {
    /** From 0 to 10. The default is the newest. */
    readonly protocol?: Whole;
    /** The defaults, 1/50,000 and 50,000, make 1 NRG cost 1 microCCD. */
    readonly euroPerEnergy?: Ratio | Whole;
    readonly microCcdPerEuro?: Ratio | Whole;
  };
  readonly account: {
    /**
     * This is one Ed25519 public key in hex, or credentials with thresholds. `true` gives one key that follows from the
     * name, with which `chain.sign` can sign. The default is no keys.
     */
    readonly keys?: string | true | AccountKeysOption;
    /** One for each credential. */
    readonly policies?: readonly PolicyOption[];
    /** The part of its balance that is staked. It cannot be spent. */
    readonly staked?: Whole;
    /** The part of its balance that is locked, which may be staked as well. It cannot be spent. */
    readonly locked?: Whole;
  };
  readonly deploy: EnergyOption &
    DebugOption & {
      /** Of a module that has no envelope. The default is 1. */
      readonly version?: Whole;
    };
  readonly init: EnergyOption;
  readonly call: EnergyOption & {
    /** The account that starts the transaction and pays its fee, if not the sender, or an instance's owner. */
    readonly invoker?: string;
  };
}

const energyLimit = { type: "whole", about: "The transaction's limit in NRG. The default is 3,000,000" } as const;
const signatures = { type: "whole", about: "How many keys sign, at 100 NRG each. The default is 1" } as const;
const debug = { type: "boolean", about: "Admits modules that import debug_print, which the chain refuses" } as const;

export const OPTION_FIELDS: OptionFields = {
  chain: {
    protocol: { type: "whole", about: "The protocol version, from 0 to 10. The default is the newest" },
    euroPerEnergy: { type: "json", about: "As { numerator, denominator }. The default is 1/50,000" },
    microCcdPerEuro: { type: "json", about: "As { numerator, denominator }, or a whole number. The default is 50,000" },
    debug,
  },
  account: {
    keys: {
      type: "json",
      about: "An Ed25519 public key in hex, true for one that follows from the name, or { threshold, credentials }",
    },
    policies: { type: "json", about: "A list of { identityProvider, createdAt, validTo, attributes }" },
    staked: { type: "whole", about: "The part of its balance that is staked, and cannot be spent" },
    locked: { type: "whole", about: "The part of its balance that is locked, and cannot be spent" },
  },
  deploy: {
    version: { type: "whole", about: "Whether a module with no envelope is V0 or V1. The default is 1" },
    energyLimit,
    signatures,
    debug,
  },
  init: { energyLimit, signatures },
  call: {
    energyLimit,
    signatures,
    invoker: { type: "text", about: "The account that starts the transaction and pays its fee, if not the sender" },
  },
};
