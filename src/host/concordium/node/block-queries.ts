import { BlockFeed, type BlockHeader, type BlockMachine } from "../../../backend/node/index.ts";
import { itemMessage, serialiseItem, signedDigest } from "./block-items.ts";
import { encode, hash, hashOf, required, whole, wholeOf, type Message } from "./messages.ts";
import { absent, encodeEach, hasRounds, relativeHeight, wireProtocolOf } from "./method.ts";
import type { Method, QueryContext } from "./method.ts";

const ZERO = whole(0);

const newBlocks: Method = {
  takes: "Empty",
  gives: "BlockNotice",
  answer(_request, { machine, submitter }, caller) {
    // The Rust SDK's indexers hand a block on only once a few more have come, which on the chain they always do.
    const stopTrail = caller?.agent?.includes("tonic/") ? submitter.trailBlocks?.() : undefined;
    const notice = (header: BlockHeader): Uint8Array =>
      encode("BlockNotice", { hash: hash(header.hash), height: whole(header.height) });
    return new BlockFeed(machine, notice, stopTrail);
  },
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
  GetBlockItems: {
    takes: "BlockChoice",
    gives: "ListedItem",
    aboutBlock({ height, count }, { machine }) {
      const items = count === 0 ? [] : machine.records.items(height);
      if (!items) throw absent("block", `The node does not have the transactions of block ${height} as they were sent`);
      return items.map(itemMessage);
    },
  },
  GetBlockInfo: {
    takes: "BlockChoice",
    gives: "BlockInfo",
    aboutBlock: (header, { machine }) => infoOf(header, machine),
  },
  GetAncestors: {
    takes: "AncestorsRequest",
    gives: "Bytes",
    aboutBlock: (header, { machine }, { amount }) =>
      encodeEach("Bytes", ancestorsOf(header, Number(String(amount)), machine)),
  },
  GetAccountTransactionSignHash: {
    takes: "Unsigned",
    gives: "Bytes",
    answer: (request) => ({ value: signedDigest(request, false) }),
  },
  GetAccountTransactionV1SignHash: {
    takes: "Unsigned",
    gives: "Bytes",
    answer: (request) => ({ value: signedDigest(request, true) }),
  },
};

function statusOf(id: string, { machine, submitter }: QueryContext): Message {
  const found = machine.outcome(id);
  if (found) return { finalized: { outcome: { block: hash(found.header.hash), summary: found.bytes } } };
  if (submitter.isPending(id)) return { received: {} };
  throw absent("transaction", `The node has no transaction ${id}`);
}

function infoOf(header: BlockHeader, { chain }: BlockMachine): Message {
  const [height, time, own, parent] = [
    whole(header.height),
    whole(header.time),
    hash(header.hash),
    hash(header.parent),
  ];
  return {
    ...{ hash: own, parent, lastFinal: parent, stateHash: own, finalized: true, protocol: wireProtocolOf(chain) },
    ...{
      height,
      eraHeight: height,
      era: ZERO,
      ...(hasRounds(chain) ? { round: height, epoch: ZERO } : { slot: height }),
    },
    ...{ time, received: time, arrived: time, baker: header.height > 0 ? ZERO : undefined },
    ...{ count: header.count, energy: whole(header.energy), size: header.size },
  };
}

/** From the block itself, as far back as the node has blocks. */
function* ancestorsOf(first: BlockHeader, amount: number, machine: BlockMachine): Generator<Message> {
  let header: BlockHeader | undefined = first;
  for (let left = amount; header && left > 0; left--) {
    yield hash(header.hash);
    header = header.height > 0 ? machine.header(header.height - 1) : undefined;
  }
}
