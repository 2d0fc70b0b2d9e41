import { StatusError } from "../../../backend/node/index.ts";
import { toByteString, toHex } from "../../../common/bytes.ts";
import { formatAccountAddress, formatContractAddress } from "../address.ts";
import type { ConcordiumTransaction } from "../index.ts";
import { INIT_PREFIX, splitReceiveName } from "../names.ts";
import { HASH_BYTES } from "./messages.ts";
import { ADDRESS_BYTES, Reader } from "./wire.ts";

export const PAYLOAD_TAG = {
  deploy: 0,
  init: 1,
  update: 2,
  transfer: 3,
  registerData: 21,
  transferWithMemo: 22,
} as const;

/** The other tags that the chain knows, for staking, keys, shielding, schedules, data and its own tokens. */
const OTHER_TAGS = [
  { tags: [13, 18, 19, 20, 21], first: 0, last: Infinity },
  { tags: [4, 5, 6, 7, 8], first: 0, last: 3 },
  { tags: [16, 17], first: 0, last: 6 },
  { tags: [23], first: 2, last: 6 },
  { tags: [24], first: 2, last: Infinity },
  { tags: [25, 26], first: 4, last: Infinity },
  { tags: [27], first: 9, last: Infinity },
];
const PROTOCOLS_BY_TAG = new Map(OTHER_TAGS.flatMap(({ tags, ...protocols }) => tags.map((tag) => [tag, protocols])));

type WithoutSender<Each> = Each extends unknown ? Omit<Each, "sender"> : never;
export type Payload = WithoutSender<ConcordiumTransaction>;

/**
 * Gives undefined for a payload that the chain could not read either, which it takes into a block and rejects.
 * @throws StatusError for one that the chain would run, and Tollway does not.
 */
export function readPayload(bytes: Uint8Array, protocol: number): Payload | undefined {
  const tag = bytes[0];
  if (tag === PAYLOAD_TAG.deploy) return { kind: "deploy", code: bytes.slice(1) };
  const known = PROTOCOLS_BY_TAG.get(tag);
  if (known && protocol >= known.first && protocol <= known.last) {
    throw new StatusError(
      "UNIMPLEMENTED",
      `Tollway's node runs deploy, init, update and transfer, and not payload type ${tag}`,
    );
  }
  try {
    const reader = new Reader(bytes);
    const payload = READERS[reader.number(1)]?.(reader);
    reader.end();
    return payload;
  } catch (error) {
    if (error instanceof StatusError) return undefined;
    throw error;
  }
}

const READERS: Partial<Record<number, (reader: Reader) => Payload | undefined>> = {
  [PAYLOAD_TAG.init](reader) {
    const [amount, module, name] = [reader.wide(), toHex(reader.take(HASH_BYTES)), toByteString(reader.counted())];
    if (!name.startsWith(INIT_PREFIX)) return undefined;
    return { kind: "init", amount, module, contract: name.slice(INIT_PREFIX.length), parameter: reader.counted() };
  },
  [PAYLOAD_TAG.update](reader) {
    const [amount, address] = [reader.wide(), formatContractAddress({ index: reader.wide(), subindex: reader.wide() })];
    const name = splitReceiveName(toByteString(reader.counted()));
    return name && { kind: "call", amount, address, contract: name[0], entry: name[1], parameter: reader.counted() };
  },
  [PAYLOAD_TAG.transfer]: (reader) => ({ kind: "other", to: readAccount(reader), amount: reader.wide() }),
  [PAYLOAD_TAG.transferWithMemo](reader) {
    return { kind: "other", to: readAccount(reader), memo: reader.counted(), amount: reader.wide() };
  },
};

function readAccount(reader: Reader): string {
  return formatAccountAddress(reader.take(ADDRESS_BYTES));
}
