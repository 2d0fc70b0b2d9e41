// A transaction as the chain serialises it, which is what its hash and its signatures cover. Numbers are big-endian.
import { invalid, StatusError } from "../../../backend/node/index.ts";
import { concatBytes } from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";

export const ITEM_KIND = { plain: 0, credential: 1, chainUpdate: 2, sponsorable: 3 } as const;
export const ADDRESS_BYTES = 32;
const SPONSORABLE_PREFIX = Uint8Array.from({ length: 32 }, (_, index) => (index === 31 ? 1 : 0));

/** By rising credential index, and then by rising key index. */
export type Signatures = readonly (readonly [credential: number, keys: (readonly [key: number, Uint8Array])[]])[];

export interface Header {
  readonly sender: Uint8Array;
  readonly nonce: bigint;
  readonly energy: bigint;
  /** In seconds. */
  readonly expiry: bigint;
  readonly sponsor?: Uint8Array;
}

export interface Item extends Header {
  readonly isSponsorable: boolean;
  readonly signatures: Signatures;
  readonly sponsorSignatures: Signatures;
  readonly headerBytes: number;
  readonly payload: Uint8Array;
  /** What each key signs. */
  readonly digest: Uint8Array;
}

/** Its methods throw a StatusError past the end. */
export class Reader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  take(length: number): Uint8Array {
    const start = this.skip(length);
    return this.bytes.subarray(start, this.position);
  }

  /** Of at most 6 bytes. */
  number(size: number): number {
    let value = 0;
    for (let at = this.skip(size); at < this.position; at++) value = value * 256 + this.bytes[at];
    return value;
  }

  wide(): bigint {
    return (BigInt(this.number(4)) << 32n) | BigInt(this.number(4));
  }

  /** Bytes that follow their length as a u16. */
  counted(): Uint8Array {
    return this.take(this.number(2));
  }

  end(): void {
    if (this.position < this.bytes.length) throw malformed("more bytes follow its end");
  }

  private skip(length: number): number {
    if (length > this.bytes.length - this.position) throw malformed("it ends too soon");
    return (this.position += length) - length;
  }
}

/** @throws StatusError */
export function readItem(raw: Uint8Array): Item {
  const reader = new Reader(raw);
  const isSponsorable = readKind(reader) === ITEM_KIND.sponsorable;
  const signatures = readSignatures(reader);
  if (signatures.length === 0) throw malformed("it has no signature");
  const sponsorSignatures = isSponsorable ? readSignatures(reader) : [];
  const start = reader.position;
  const bitmap = isSponsorable ? reader.number(2) : 0;
  if (bitmap > 1) throw malformed("its header has unknown fields");
  const [sender, nonce, energy] = [reader.take(ADDRESS_BYTES), reader.wide(), reader.wide()];
  const [size, expiry] = [reader.number(4), reader.wide()];
  const sponsor = bitmap === 1 ? reader.take(ADDRESS_BYTES) : undefined;
  const headerBytes = reader.position - start;
  const payload = reader.take(size);
  reader.end();
  const digest = digestOf(raw.subarray(start), isSponsorable);
  return {
    isSponsorable,
    signatures,
    sponsorSignatures,
    sender,
    nonce,
    energy,
    expiry,
    sponsor,
    headerBytes,
    payload,
    digest,
  };
}

export function digestOf(body: Uint8Array, isSponsorable: boolean): Uint8Array {
  return sha256(isSponsorable ? concatBytes([SPONSORABLE_PREFIX, body]) : body);
}

export function unsupportedItem(): StatusError {
  return new StatusError("UNIMPLEMENTED", "Tollway's node takes no credential deployments or chain updates");
}

function readKind(reader: Reader): number {
  const kind = reader.number(1);
  if (kind === ITEM_KIND.credential || kind === ITEM_KIND.chainUpdate) throw unsupportedItem();
  if (kind > ITEM_KIND.sponsorable) throw malformed(`there is no block item of kind ${kind}`);
  return kind;
}

function readSignatures(reader: Reader): Signatures {
  return readMap(reader, () => {
    const keys = readMap(reader, () => reader.counted());
    if (keys.length === 0) throw malformed("a credential is listed with no signature");
    return keys;
  });
}

/** Its entries follow their count, each after its index. */
export function readMap<Value>(reader: Reader, readValue: () => Value): [number, Value][] {
  const entries: [number, Value][] = [];
  for (let left = reader.number(1), last = -1; left > 0; left--) {
    const index = reader.number(1);
    if (index <= last) throw malformed("its signatures are not in rising order");
    entries.push([(last = index), readValue()]);
  }
  return entries;
}

function malformed(problem: string): StatusError {
  return invalid(`Deserialization error: ${problem}`);
}

/** Collects the parts of a serialisation. Its methods throw a StatusError for a number that does not fit. */
export class Writer {
  private readonly parts: (Uint8Array | number)[] = [];
  private length = 0;

  bytes(bytes: Uint8Array): this {
    this.parts.push(bytes);
    this.length += bytes.length;
    return this;
  }

  number(value: number, size: number): this {
    if (!(value >= 0 && value < 256 ** size)) throw malformed(`${value} is too large for an index or a length`);
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) this.parts.push((value >>> shift) & 0xff);
    this.length += size;
    return this;
  }

  wide(value: bigint): this {
    return this.number(Number(value >> 32n), 4).number(Number(value & 0xffffffffn), 4);
  }

  counted(bytes: Uint8Array): this {
    return this.number(bytes.length, 2).bytes(bytes);
  }

  signatures(signatures: Signatures): this {
    this.number(signatures.length, 1);
    for (const [credential, keys] of signatures) {
      this.number(credential, 1).number(keys.length, 1);
      for (const [key, signature] of keys) this.number(key, 1).counted(signature);
    }
    return this;
  }

  body({ sender, nonce, energy, expiry, sponsor }: Header, payload: Uint8Array, isSponsorable: boolean): this {
    if (isSponsorable) this.number(sponsor ? 1 : 0, 2);
    this.bytes(sender).wide(nonce).wide(energy).number(payload.length, 4).wide(expiry);
    if (isSponsorable && sponsor) this.bytes(sponsor);
    return this.bytes(payload);
  }

  finish(): Uint8Array {
    const whole = new Uint8Array(this.length);
    let at = 0;
    for (const part of this.parts) {
      if (typeof part === "number") whole[at++] = part;
      else whole.set(part, (at += part.length) - part.length);
    }
    return whole;
  }
}
