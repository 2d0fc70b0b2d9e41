import { invalid, StatusError } from "../../../backend/node/index.ts";
import { encodeUtf8, fromHex, toByteString, toHex } from "../../../common/bytes.ts";
import { ED25519_SCHEME, type CredentialKeys } from "../account-keys.ts";
import type { Account } from "../accounts.ts";
import { formatAccountAddress, formatContractAddress, parseAccountAddress, parseContractAddress } from "../address.ts";
import type { AccountTransaction, ConcordiumTransaction, KeysTransaction } from "../index.ts";
import { INIT_PREFIX, splitReceiveName } from "../names.ts";
import type { Release } from "../reserves.ts";
import { ED25519_KEY_BYTES, isAccountKey } from "../signatures.ts";
import { credentialId, credentialWithId, isPoint, POINT_BYTES } from "./curve-points.ts";
import { HASH_BYTES } from "./messages.ts";
import { ADDRESS_BYTES, Reader, readMap, Writer } from "./wire.ts";

export const PAYLOAD_TAG = {
  deploy: 0,
  init: 1,
  update: 2,
  transfer: 3,
  keys: 13,
  schedule: 19,
  registerData: 21,
  transferWithMemo: 22,
  scheduleWithMemo: 24,
} as const;

/** The tags that the chain knows beside those for contracts and plain transfers, with the protocols that have them. */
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

/** What a payload needs of the transaction around it. */
export interface Envelope {
  readonly sender: Account;
  /** The indexes of the sender's credentials that have signed. */
  readonly signers: readonly number[];
  readonly hash?: string;
}

/**
 * Gives undefined for a payload that the chain could not read either, which it takes into a block and rejects.
 * Without an envelope, it reads only the payloads for contracts and plain transfers.
 * @throws StatusError for one that the chain would run, and Tollway does not.
 */
export function readPayload(bytes: Uint8Array, protocol: number, envelope?: Envelope): Payload | undefined {
  const tag = bytes[0];
  if (tag === PAYLOAD_TAG.deploy) return { kind: "deploy", code: bytes.slice(1) };
  const known = PROTOCOLS_BY_TAG.get(tag);
  if (known && (protocol < known.first || protocol > known.last)) return undefined;
  if (known && !(envelope && tag in READERS)) {
    throw new StatusError("UNIMPLEMENTED", `this node does not run payload type ${tag}`);
  }
  try {
    const reader = new Reader(bytes);
    const payload = READERS[reader.number(1)]?.(reader, envelope as Envelope);
    reader.end();
    return payload;
  } catch (error) {
    if (error instanceof StatusError) return undefined;
    throw error;
  }
}

const READERS: Partial<Record<number, (reader: Reader, envelope: Envelope) => Payload | undefined>> = {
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
  [PAYLOAD_TAG.schedule](reader, { hash }) {
    return { kind: "other", type: "schedule", to: readAccount(reader), releases: readReleases(reader), hash };
  },
  [PAYLOAD_TAG.scheduleWithMemo](reader, { hash }) {
    const [to, memo] = [readAccount(reader), reader.counted()];
    return { kind: "other", type: "schedule", to, memo, releases: readReleases(reader), hash };
  },
  [PAYLOAD_TAG.registerData]: (reader) => ({ kind: "other", type: "data", data: reader.counted() }),
  [PAYLOAD_TAG.keys](reader, { sender, signers }) {
    const [given, keys] = [reader.take(POINT_BYTES), readKeys(reader)];
    const credential = credentialWithId(sender, given);
    if (credential === undefined && !isPoint(given)) return undefined;
    const id = credential === undefined ? given : credentialId(sender.address, credential);
    return { kind: "other", type: "keys", credentialId: id, credential, keys, signers };
  },
};

function readReleases(reader: Reader): Release[] {
  return Array.from({ length: reader.number(1) }, () => ({ time: reader.wide(), amount: reader.wide() }));
}

function readKeys(reader: Reader): CredentialKeys {
  const members = readMap(reader, () => {
    const [scheme, key] = [reader.number(1), reader.take(ED25519_KEY_BYTES).slice()];
    if (scheme === ED25519_SCHEME && isAccountKey(key)) return key;
    throw invalid("it is no Ed25519 key");
  });
  const threshold = reader.number(1);
  if (members.length > 0 && threshold > 0) return { threshold, members };
  throw invalid("a credential needs a key and a threshold");
}

function readAccount(reader: Reader): string {
  return formatAccountAddress(reader.take(ADDRESS_BYTES));
}

/** The chain's bytes for a transaction that a scenario has run. No scenario can update keys. */
export function writePayload(transaction: Exclude<ConcordiumTransaction, KeysTransaction>): Uint8Array {
  switch (transaction.kind) {
    case "deploy":
      return tagged("deploy").bytes(transaction.code).finish();
    case "init": {
      const { amount, module, contract, parameter } = transaction;
      const name = encodeUtf8(INIT_PREFIX + contract);
      return tagged("init").wide(amount).bytes(fromHex(module)).counted(name).counted(parameter).finish();
    }
    case "other":
      return writeForAccount(transaction).finish();
    default: {
      const { amount, address, contract, entry, parameter } = transaction;
      const { index, subindex } = parseContractAddress(address);
      const name = encodeUtf8(`${contract}.${entry}`);
      return tagged("update").wide(amount).wide(index).wide(subindex).counted(name).counted(parameter).finish();
    }
  }
}

function writeForAccount(transaction: Exclude<AccountTransaction, KeysTransaction>): Writer {
  if (transaction.type === "data") return tagged("registerData").counted(transaction.data);
  const { type = "transfer", to, memo } = transaction;
  const writer = tagged(memo ? `${type}WithMemo` : type).bytes(parseAccountAddress(to));
  if (memo) writer.counted(memo);
  if (!transaction.type) return writer.wide(transaction.amount);
  writer.number(transaction.releases.length, 1);
  for (const { time, amount } of transaction.releases) writer.wide(time).wide(amount);
  return writer;
}

export function tagged(kind: keyof typeof PAYLOAD_TAG): Writer {
  return new Writer().number(PAYLOAD_TAG[kind], 1);
}
