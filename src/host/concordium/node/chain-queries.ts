// Parameters, staking, tokens and identities. Of most of these the chain has none, and says so as the real one would.
import { invalid, type BlockMachine, type StatusError } from "../../../backend/node/index.ts";
import type { Chain } from "../../../chain/index.ts";
import { addressesOf } from "./account-queries.ts";
import { chainParameters, EPOCHS_PER_PAYDAY, NO_COMMISSION, NOMINAL_MILLISECONDS } from "./chain-parameters.ts";
import { commitmentKey, rangeProofGenerators } from "./curve-points.ts";
import { account, filled, LARGEST_WHOLE, whole } from "./messages.ts";
import { absent, FIRST_PROTOCOL, protocolOf, wireProtocolOf, type Method } from "./method.ts";
import { environmentOf } from "./rules.ts";

const ZERO = whole(0);

const emptyList: Method = { takes: "BlockChoice", gives: "Empty", aboutBlock: () => [] };

const missingPool: Method = {
  takes: "RequestAtBlock",
  gives: "Empty",
  aboutBlock() {
    throw noPool();
  },
};

const passiveDelegators: Method = {
  takes: "BlockChoice",
  gives: "Delegator",
  atBlock(_request, chain) {
    if (protocolOf(chain) < FIRST_PROTOCOL.delegation) throw noPool();
    return stakesOf(chain).map(([address, stake]) => ({ account: account(address), stake: whole(stake) }));
  },
};

export const CHAIN_QUERIES: Record<string, Method> = {
  GetBlockChainParameters: {
    takes: "BlockChoice",
    gives: "ChainParameters",
    // Only a set-up changes them, so the present ones serve for a block whose state is gone.
    aboutBlock: ({ height }, { machine }) =>
      machine.at(machine.hasState(height) ? height : machine.head.height, chainParameters),
  },
  GetCryptographicParameters: {
    takes: "BlockChoice",
    gives: "Generators",
    aboutBlock: () => ({ genesis: "Tollway", rangeProofs: rangeProofGenerators(), commitmentKey: commitmentKey() }),
  },
  GetNextUpdateSequenceNumbers: {
    takes: "BlockChoice",
    gives: "UpdateNumbers",
    aboutBlock: () => filled("UpdateNumbers", whole(1)),
  },
  GetTokenomicsInfo: {
    takes: "BlockChoice",
    gives: "Tokenomics",
    atBlock(_request, chain, { machine }) {
      const common = { total: whole(supplyOf(chain)), encrypted: ZERO, baking: ZERO, finalization: ZERO, gas: ZERO };
      const protocol = wireProtocolOf(chain);
      if (protocolOf(chain) < FIRST_PROTOCOL.delegation) return { v0: { ...common, protocol } };
      const payday = { payday: whole(paydayAfter(machine, chain.block.time)), mint: {} };
      return { v1: { ...common, ...payday, foundation: ZERO, staked: whole(stakedIn(chain)), protocol } };
    },
  },
  GetPassiveDelegationInfo: {
    takes: "BlockChoice",
    gives: "PassivePool",
    atBlock(_request, chain) {
      if (protocolOf(chain) < FIRST_PROTOCOL.delegation) throw noPool();
      const capital = whole(stakedIn(chain));
      return { capital, commission: NO_COMMISSION, fees: ZERO, paydayCapital: capital, allCapital: capital };
    },
  },
  GetPassiveDelegators: passiveDelegators,
  GetPassiveDelegatorsRewardPeriod: passiveDelegators,
  GetPoolInfo: missingPool,
  GetPoolDelegators: missingPool,
  GetPoolDelegatorsRewardPeriod: missingPool,
  GetTokenInfo: {
    takes: "RequestAtBlock",
    gives: "Empty",
    aboutBlock() {
      throw absent("token or block", "This chain has no protocol-level tokens");
    },
  },
  GetBakersRewardPeriod: {
    ...emptyList,
    aboutBlock(_header, { machine }) {
      if (protocolOf(machine.chain) >= FIRST_PROTOCOL.delegation) return [];
      throw invalid(`reward periods came with protocol ${FIRST_PROTOCOL.delegation}`);
    },
  },
  GetTokenList: emptyList,
  GetBakerList: emptyList,
  GetIdentityProviders: emptyList,
  GetAnonymityRevokers: emptyList,
  GetBlockSpecialEvents: emptyList,
  GetBlockPendingUpdates: emptyList,
  GetCooldownAccounts: emptyList,
  GetPreCooldownAccounts: emptyList,
  GetPrePreCooldownAccounts: emptyList,
};

function noPool(): StatusError {
  return absent("block or pool", "This chain has no such pool");
}

/** Paydays are counted from genesis, and pay nothing. */
export function paydayAfter({ genesis }: BlockMachine, time: number): number {
  const period = EPOCHS_PER_PAYDAY * NOMINAL_MILLISECONDS.epoch;
  return genesis.time + period * (Math.max(0, Math.floor((time - genesis.time) / period)) + 1);
}

/** All the coins there are, as far as an amount can say. */
export function supplyOf(chain: Chain): bigint {
  const { ledger, repository } = chain.world;
  const holders = [...addressesOf(chain), ...repository.allInstances().map(([address]) => address)];
  return sumOf(holders.map((address) => ledger.balance(address)));
}

function stakesOf(chain: Chain): [address: string, stake: bigint][] {
  const { reserves } = environmentOf(chain);
  return reserves
    .holders()
    .flatMap((address) => (reserves.staked(address) ? [[address, reserves.staked(address)]] : []));
}

function stakedIn(chain: Chain): bigint {
  return sumOf(stakesOf(chain).map(([, stake]) => stake));
}

function sumOf(amounts: readonly bigint[]): bigint {
  const sum = amounts.reduce((total, amount) => total + amount, 0n);
  return sum < LARGEST_WHOLE ? sum : LARGEST_WHOLE;
}
