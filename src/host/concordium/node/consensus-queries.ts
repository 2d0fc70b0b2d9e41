// The node makes final blocks with no consensus of Concordium's. So it has one era and one epoch, a round for each block,
// and no validators or certificates.
import { invalid, StatusError, type BlockMachine } from "../../../backend/node/index.ts";
import { EPOCHS_PER_PAYDAY, NOMINAL_MILLISECONDS } from "./chain-parameters.ts";
import { paydayAfter } from "./chain-queries.ts";
import { NEUTRAL_POINT } from "./curve-points.ts";
import { hash, HASH_BYTES, required, whole, wholeOf, type Message } from "./messages.ts";
import { absent, chosenBlock, FIRST_PROTOCOL, hasRounds, wireProtocolOf, type Method } from "./method.ts";

const ZERO = whole(0);

export const CONSENSUS_QUERIES: Record<string, Method> = {
  GetConsensusInfo: { takes: "Empty", gives: "ConsensusInfo", answer: (_request, { machine }) => consensusOf(machine) },
  GetConsensusDetailedStatus: {
    takes: "EraChoice",
    gives: "ConsensusStatus",
    answer({ era }, { machine, submitter }) {
      if (era && wholeOf(era, "genesis index") > 0n) throw absent("genesis index", "The chain has only the first");
      requireRounds(machine);
      return { ...detailsOf(machine), pending: [...submitter.pending()].length };
    },
  },
  GetBranches: {
    takes: "Empty",
    gives: "Branch",
    answer: (_request, { machine }) => ({ hash: hash(machine.head.hash) }),
  },
  GetElectionInfo: {
    takes: "BlockChoice",
    gives: "Election",
    aboutBlock: (_header, { machine }) => ({
      difficulty: hasRounds(machine.chain) ? undefined : { first: whole(2500) },
      nonce: hash(machine.genesis.hash),
    }),
  },
  GetBlockFinalizationSummary: { takes: "BlockChoice", gives: "Finalization", aboutBlock: () => ({ none: {} }) },
  GetBlockCertificates: {
    takes: "BlockChoice",
    gives: "Empty",
    aboutBlock(_header, { machine }) {
      requireRounds(machine);
      return {};
    },
  },
  GetBakerEarliestWinTime: {
    takes: "Whole",
    gives: "Whole",
    answer(_request, { machine }) {
      requireRounds(machine, "UNAVAILABLE");
      // This is what the chain says of any account that is no validator.
      return whole(paydayAfter(machine, machine.head.time));
    },
  },
  GetWinningBakersEpoch: {
    takes: "EpochChoice",
    gives: "Empty",
    answer(choice, { machine }) {
      checkEpoch(machine, choice);
      requireRounds(machine);
      return [];
    },
  },
  GetFirstBlockEpoch: {
    takes: "EpochChoice",
    gives: "Bytes",
    answer(choice, { machine }) {
      checkEpoch(machine, choice);
      return hash(machine.genesis.hash);
    },
  },
};

function requireRounds({ chain }: BlockMachine, status?: "UNAVAILABLE"): void {
  if (hasRounds(chain)) return;
  const message = `this query is for the consensus that came with protocol ${FIRST_PROTOCOL.rounds}`;
  throw status ? new StatusError(status, message) : invalid(message);
}

function checkEpoch(machine: BlockMachine, { relative, block }: Message): void {
  if (block) return void chosenBlock(machine, block);
  const { era, epoch } = required(relative, "epoch");
  if (wholeOf(era, "genesis index") + wholeOf(epoch, "epoch") === 0n) return;
  throw new StatusError("UNAVAILABLE", "Future epoch. The chain stays in epoch 0 of genesis index 0");
}

function consensusOf({ head, genesis, chain }: BlockMachine): Message {
  const [last, height] = [hash(head.hash), whole(head.height)];
  const [first, firstTime] = [hash(genesis.hash), whole(genesis.time)];
  const { slot, timeout, epoch } = NOMINAL_MILLISECONDS;
  const timing = hasRounds(chain)
    ? { timeout: whole(timeout), epoch: ZERO, round: whole(head.height + 1), triggerTime: whole(head.time + epoch) }
    : { slotDuration: whole(slot) };
  return {
    ...{ best: last, lastFinal: last, bestHeight: height, lastFinalHeight: height, lastFinalTime: whole(head.time) },
    ...{ genesis: first, genesisTime: firstTime, eraGenesis: first, eraGenesisTime: firstTime, era: ZERO },
    ...{ epochDuration: whole(epoch), protocol: wireProtocolOf(chain), ...timing },
  };
}

function detailsOf({ head, genesis }: BlockMachine): Message {
  const [last, height] = [hash(head.hash), whole(head.height)];
  const certified = { block: last, round: height, epoch: ZERO, signature: { value: NEUTRAL_POINT } };
  const nobody = { stake: ZERO, finalizerStake: ZERO, hash: { value: new Uint8Array(HASH_BYTES) } };
  return {
    ...{ genesis: hash(genesis.hash), genesisHeight: ZERO, lastFinal: last, lastFinalHeight: height },
    kept: { lastBaked: height },
    round: { round: whole(head.height + 1), certified, epoch: ZERO, timeout: whole(NOMINAL_MILLISECONDS.timeout) },
    blocks: {},
    validators: { previous: nobody, payday: whole(EPOCHS_PER_PAYDAY) },
  };
}
