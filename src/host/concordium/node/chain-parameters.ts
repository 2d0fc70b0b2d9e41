// Only the exchange rates and the block's energy limit act on anything here. Clients check the rest too, so each is a
// value that the chain could have: nothing is minted or paid out, and one key, which signs nothing, governs all.
import type { Chain } from "../../../chain/index.ts";
import type { Rate } from "../settings.ts";
import { ZERO_ACCOUNT } from "../transactions.ts";
import { developmentKeys } from "./keys.ts";
import { account, hash, whole, wide, type Message } from "./messages.ts";
import { FIRST_PROTOCOL } from "./method.ts";
import { BLOCK_ENERGY, environmentOf } from "./rules.ts";

/** The node has no rounds, slots or epochs. Clients insist on them, and get these. */
export const NOMINAL_MILLISECONDS = { slot: 250, timeout: 10_000, epoch: 3_600_000 };
export const EPOCHS_PER_PAYDAY = 24;

const ZERO = whole(0);
/** A share is in parts of 100,000. */
const WHOLE_SHARE = whole(100_000);
const ANY_SHARE = { first: ZERO, second: WHOLE_SHARE };
const TWO_ZEROS = { first: ZERO, second: ZERO };
const ONE_SIGNER = { members: [ZERO], threshold: whole(1) };
const POWERS = [
  ...["emergency", "protocol", "consensus", "euroPerEnergy", "microCcdPerEuro", "foundation"],
  ...["mint", "fees", "gasRewards", "pools", "revokers", "providers"],
];

export const NO_COMMISSION = { finalization: ZERO, baking: ZERO, transaction: ZERO };

/** In the version that the chain's protocol uses. */
export function chainParameters(chain: Chain): Message {
  const { euroPerEnergy, microCcdPerEuro, protocol } = environmentOf(chain).settings;
  const keys = [hash(developmentKeys("governance").verifyKey)];
  const authorities = { keys, ...Object.fromEntries(POWERS.map((power) => [power, ONE_SIGNER])) };
  const common = {
    euroPerEnergy: rateOf(euroPerEnergy),
    microCcdPerEuro: rateOf(microCcdPerEuro),
    foundation: account(chain.world.names.first("account") ?? ZERO_ACCOUNT),
    rootKeys: { keys, threshold: whole(1) },
    level1Keys: { keys, threshold: whole(1) },
    accountCreationLimit: ZERO,
    fees: TWO_ZEROS,
  };
  const gasRewards = { baker: ZERO, accountCreation: ZERO, chainUpdate: ZERO };
  const slots = { difficulty: { first: whole(2500) }, gasRewards: { ...gasRewards, finalization: ZERO } };
  if (protocol.number < FIRST_PROTOCOL.delegation) {
    const mint = { perSlot: {}, baking: ZERO, finalization: ZERO };
    return { v0: { ...common, ...slots, mint, cooldownEpochs: ZERO, leastStake: ZERO, level2Keys: authorities } };
  }
  const tokens = protocol.number >= FIRST_PROTOCOL.tokens ? ONE_SIGNER : undefined;
  const level2Keys = { first: authorities, cooldown: ONE_SIGNER, time: ONE_SIGNER, tokens };
  const withPools = { ...common, ...poolParameters(), level2Keys };
  if (protocol.number < FIRST_PROTOCOL.rounds) {
    return { v1: { ...withPools, ...slots } };
  }
  const withRounds = { ...withPools, ...roundParameters(), gasRewards };
  return protocol.number < FIRST_PROTOCOL.scores ? { v2: withRounds } : { v3: { ...withRounds, validatorScore: ZERO } };
}

function poolParameters(): Message {
  const bounds = { finalization: ANY_SHARE, baking: ANY_SHARE, transaction: ANY_SHARE };
  const limits = { leastEquity: ZERO, capitalBound: { first: WHOLE_SHARE }, leverage: rateOf([3n, 1n]) };
  return {
    cooldowns: TWO_ZEROS,
    paydays: { period: { first: whole(EPOCHS_PER_PAYDAY) }, mint: {} },
    mint: TWO_ZEROS,
    pools: { ...NO_COMMISSION, bounds, ...limits },
  };
}

function roundParameters(): Message {
  const [increase, decrease] = [rateOf([5n, 4n]).value, rateOf([4n, 5n]).value];
  const timeouts = { base: whole(NOMINAL_MILLISECONDS.timeout), increase, decrease };
  return {
    consensus: { timeouts, leastBlockTime: ZERO, blockEnergy: whole(BLOCK_ENERGY) },
    committee: { least: 1, most: 1000, stakeThreshold: ZERO },
  };
}

function rateOf([numerator, denominator]: Rate): Message {
  return { value: { numerator: wide(numerator), denominator: wide(denominator) } };
}
