import { BlockFeed, type BlockMachine } from "../../../backend/node/index.ts";
import type { Rate } from "../settings.ts";
import { serialiseItem } from "./block-items.ts";
import { blank, encode, hash, HASH_BYTES, hashOf, required, whole, wholeOf, wide, type Message } from "./messages.ts";
import { absent, relativeHeight, type QueryContext, type Method } from "./method.ts";
import { BLOCK_ENERGY, environmentOf } from "./rules.ts";

/** The node has no rounds, slots or epochs. Clients insist on them, and get these. */
const NOMINAL_MILLISECONDS = { slot: 250, timeout: 10_000, epoch: 3_600_000 };
const ZERO = whole(0);

const newBlocks: Method = {
  takes: "Empty",
  gives: "BlockNotice",
  answer: (_request, { machine }) =>
    new BlockFeed(machine, (header) =>
      encode("BlockNotice", { hash: hash(header.hash), height: whole(header.height) }),
    ),
};

export const BLOCK_QUERIES: Record<string, Method> = {
  SendBlockItem: {
    takes: "BlockItem",
    gives: "Bytes",
    answer: (item, { submitter }) => submitter.submit(serialiseItem(item)).then(hash),
  },
  GetBlockItemStatus: {
    takes: "Bytes",
    gives: "ItemStatus",
    answer(request, context) {
      const id = hashOf(request, "transaction hash");
      return context.submitter.untilDecided?.(id)?.then(() => statusOf(id, context)) ?? statusOf(id, context);
    },
  },
  GetBlocks: newBlocks,
  GetFinalizedBlocks: newBlocks,
  GetBlocksAtHeight: {
    takes: "HeightChoice",
    gives: "BlockHashes",
    answer({ absolute, relative }, { machine }) {
      const height = relative ? relativeHeight(relative) : wholeOf(required(absolute, "height").height, "height");
      const header = height === undefined ? undefined : machine.header(Number(height));
      return { blocks: header ? [hash(header.hash)] : [] };
    },
  },
  GetBlockTransactionEvents: {
    takes: "BlockChoice",
    gives: "Summary",
    aboutBlock({ height }, { machine }) {
      const record = machine.records.block(height);
      if (!record) throw absent("block", `The node does not have the transactions of block ${height}`);
      return record.outcomes.map(({ bytes }) => bytes).values();
    },
  },
  GetBlockInfo: {
    takes: "BlockChoice",
    gives: "BlockInfo",
    aboutBlock(header, { machine }) {
      const [height, time, own, parent] = [
        whole(header.height),
        whole(header.time),
        hash(header.hash),
        hash(header.parent),
      ];
      return {
        ...{ hash: own, parent, lastFinal: parent, stateHash: own, finalized: true, protocol: protocolOf(machine) },
        ...{ height, eraHeight: height, slot: height, round: height, era: ZERO, epoch: ZERO },
        ...{ time, received: time, arrived: time, baker: header.height > 0 ? ZERO : undefined },
        ...{ count: header.count, energy: whole(header.energy), size: header.size },
      };
    },
  },
  GetConsensusInfo: { takes: "Empty", gives: "ConsensusInfo", answer: (_request, { machine }) => consensusOf(machine) },
  GetBlockChainParameters: {
    takes: "BlockChoice",
    gives: "ChainParameters",
    aboutBlock(_header, { machine }) {
      const { euroPerEnergy, microCcdPerEuro } = environmentOf(machine.chain).settings;
      const rates = { euroPerEnergy: rateOf(euroPerEnergy), microCcdPerEuro: rateOf(microCcdPerEuro) };
      const consensus = { ...blank("Consensus"), blockEnergy: whole(BLOCK_ENERGY) };
      return { v3: { ...blank("Parameters"), ...rates, consensus, foundation: { value: new Uint8Array(HASH_BYTES) } } };
    },
  },
};

function statusOf(id: string, { machine, submitter }: QueryContext): Message {
  const found = machine.outcome(id);
  if (found) return { finalized: { outcome: { block: hash(found.header.hash), summary: found.bytes } } };
  if (submitter.isPending(id)) return { received: {} };
  throw absent("transaction", `The node has no transaction ${id}`);
}

function consensusOf(machine: BlockMachine): Message {
  const { head, genesis } = machine;
  const [last, height] = [hash(head.hash), whole(head.height)];
  const [first, firstTime] = [hash(genesis.hash), whole(genesis.time)];
  const { slot, timeout, epoch } = NOMINAL_MILLISECONDS;
  return {
    ...{ best: last, lastFinal: last, bestHeight: height, lastFinalHeight: height, lastFinalTime: whole(head.time) },
    ...{ genesis: first, genesisTime: firstTime, eraGenesis: first, eraGenesisTime: firstTime, era: ZERO },
    ...{ slotDuration: whole(slot), timeout: whole(timeout), epochDuration: whole(epoch), epoch: ZERO },
    ...{ round: whole(head.height + 1), triggerTime: whole(head.time + epoch), protocol: protocolOf(machine) },
  };
}

/** On the wire, protocol 1 is 0. */
function protocolOf({ chain }: BlockMachine): number {
  return Math.max(0, environmentOf(chain).settings.protocol.number - 1);
}

function rateOf([numerator, denominator]: Rate): Message {
  return { value: { numerator: wide(numerator), denominator: wide(denominator) } };
}
