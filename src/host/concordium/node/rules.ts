import { invalid, type Outcome, type SignedTransaction, type TransactionRules } from "../../../backend/node/index.ts";
import type { Chain, Executed, Result } from "../../../chain/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import { sha256Hex } from "../../../common/hash.ts";
import type { AccountKeys } from "../account-keys.ts";
import type { Account } from "../accounts.ts";
import { formatAccountAddress, parseAccountAddress } from "../address.ts";
import type { Environment } from "../execution.ts";
import {
  amountOf,
  headerEnergy,
  type AccountTransaction,
  type ConcordiumHost,
  type ConcordiumTransaction,
  type Details,
  type RatesUpdate,
} from "../index.ts";
import { SIGNATURE_BYTES } from "../signatures.ts";
import { checksFor } from "./keys.ts";
import { account, encode, hash, whole, type Message } from "./messages.ts";
import { readPayload, writePayload, type Envelope, type Payload } from "./payloads.ts";
import { effectsOf } from "./summaries.ts";
import { ITEM_KIND, readItem, Writer, type Item } from "./wire.ts";

interface Signed extends SignedTransaction {
  readonly transaction: ConcordiumTransaction;
  /** As it was written. */
  readonly sponsor: string | undefined;
  /** These are the keys that the two accounts had when it was read. */
  readonly senderKeys?: AccountKeys;
  readonly payerKeys?: AccountKeys;
}

export interface RulesOptions {
  /**
   * Whether it runs registered data, scheduled transfers and key updates, as it does by default. Release 0.1.0 refused them,
   * so a network that began under it must go on refusing them.
   */
  readonly accountPayloads?: boolean;
}

export const BLOCK_ENERGY = 3_000_000;
const LARGEST_ITEM = 600 * 1024;
const HEADER_BYTES = 60;

export function environmentOf(chain: Chain): Environment {
  return (chain.host as ConcordiumHost).environment;
}

/** Refusals begin with the words of Concordium's node, for clients that look for them. */
export class ConcordiumRules implements TransactionRules<Signed> {
  readonly blockEnergy = BLOCK_ENERGY;
  private readonly environment: Environment;
  private readonly accountPayloads: boolean;

  constructor(chain: Chain, { accountPayloads = true }: RulesOptions = {}) {
    this.environment = environmentOf(chain);
    this.accountPayloads = accountPayloads;
  }

  read(raw: Uint8Array, id: string): Signed {
    const item = readItem(raw);
    this.checkForm(item, raw.length);
    const [written, sponsor] = [formatAccountAddress(item.sender), item.sponsor && formatAccountAddress(item.sponsor)];
    const sender = this.existing(written, "Nonexisting sender account");
    const payer = sponsor === undefined ? sender : this.existing(sponsor, "Sponsor account does not exist");
    const signatures = checksFor(sender, item.signatures, item.digest);
    if (sponsor !== undefined) signatures.push(...checksFor(payer, item.sponsorSignatures, item.digest));
    const energy = Number(item.energy);
    const header = { sender: written, payer: payer.address, energyLimit: energy, signatures: signatures.length };
    const envelope = { sender, signers: item.signatures.map(([index]) => index), hash: id };
    const transaction = Object.assign(this.readPayload(item.payload, envelope, item.headerBytes), header);
    const least = headerEnergy(transaction);
    if (energy < least)
      throw invalid(`Too low energy: the header alone costs ${least} NRG, and the limit is ${energy}`);
    return {
      raw,
      hash: id,
      energy,
      expiry: Number(item.expiry) * 1000,
      account: sender.address,
      nonce: Number(item.nonce),
      deposit: this.environment.settings.priceOf(energy),
      reserved: this.environment.reserves.total(payer.address),
      changesKeys: transaction.kind === "other" && transaction.type === "keys",
      signatures,
      transaction,
      sponsor,
      senderKeys: sender.keys,
      payerKeys: payer.keys,
    };
  }

  /** The host has no form for a payload that cannot be read. An empty deploy fails alike, and its header makes up the size. */
  readPayload(bytes: Uint8Array, envelope: Envelope, headerBytes = HEADER_BYTES): Payload {
    const { number } = this.environment.settings.protocol;
    const read = readPayload(bytes, number, this.accountPayloads ? envelope : undefined);
    if (read) return Object.assign(read, { headerBytes });
    return { kind: "deploy", code: NO_BYTES, headerBytes: headerBytes + bytes.length - 1 };
  }

  isCurrent({ account, sponsor, senderKeys, payerKeys }: Signed): boolean {
    const { accounts } = this.environment;
    if (accounts.find(account)?.keys !== senderKeys) return false;
    return sponsor === undefined || accounts.find(sponsor)?.keys === payerKeys;
  }

  /** Its one signature is zeros and then the serial number. Where a test has sent it as an instance, the payer is its sender. */
  unsigned({ transaction: given, result }: Executed, serial: number): Signed | undefined {
    const ran = given as ConcordiumTransaction | RatesUpdate;
    if (ran.kind === "view" || !result.details) return undefined;
    if (ran.kind === "other" && (ran.type === "rates" || ran.type === "keys")) return undefined;
    const account = ran.payer ?? ran.sender;
    const transaction = {
      ...ran,
      sender: this.environment.accounts.find(ran.sender)?.address === account ? ran.sender : account,
    };
    const energy = result.energy ?? 0;
    const expiry = Math.ceil(this.environment.world.block.time / 1000);
    const header = {
      sender: parseAccountAddress(transaction.sender),
      nonce: 1n,
      energy: BigInt(energy),
      expiry: BigInt(expiry),
    };
    // A payload that the chain cannot read may have no serialisation either.
    const isUnreadable = (result.details as Details).rejectReason?.kind === "SerializationFailure";
    const payload = isUnreadable ? Uint8Array.of(0xff) : writePayload(transaction);
    const signature = new Writer()
      .bytes(new Uint8Array(SIGNATURE_BYTES - 8))
      .wide(BigInt(serial))
      .finish();
    const raw = new Writer()
      .number(ITEM_KIND.plain, 1)
      .signatures([[0, [[0, signature]]]])
      .body(header, payload, false)
      .finish();
    const terms = { energy, expiry: expiry * 1000, account, nonce: undefined, deposit: 0n, sponsor: undefined };
    return { raw, hash: sha256Hex(raw), ...terms, signatures: [], transaction };
  }

  outcomeOf({ hash: id, transaction, sponsor }: Signed, result: Result, index: number): Outcome | undefined {
    if (!result.details) return undefined;
    const details = detailsOf(transaction, result, sponsor);
    const summary = { index: whole(index), energy: whole(result.energy ?? 0), hash: hash(id), details };
    // A copy, since the library's bytes are part of a slab that they would keep alive.
    return { id, bytes: new Uint8Array(encode("Summary", summary)) };
  }

  describe({ transaction }: Signed): string {
    switch (transaction.kind) {
      case "deploy":
        return transaction.code === NO_BYTES ? "an unreadable payload" : `deploy of ${transaction.code.length} bytes`;
      case "init":
        return `init ${transaction.contract}`;
      case "other":
        return describeForAccount(transaction);
      default:
        return `update ${transaction.address} ${transaction.contract}.${transaction.entry}`;
    }
  }

  private checkForm({ isSponsorable, sponsor, sponsorSignatures, payload, energy }: Item, size: number): void {
    if (size > LARGEST_ITEM)
      throw invalid(`Transaction size exceeds maximum allowed size. That is ${LARGEST_ITEM} bytes`);
    const { number, sponsors, largestPayload } = this.environment.settings.protocol;
    if (isSponsorable && !sponsors) throw invalid(`Deserialization error: protocol ${number} has no sponsored form`);
    if (payload.length > largestPayload) {
      throw invalid(`Deserialization error: a payload has at most ${largestPayload} bytes`);
    }
    if (sponsor && sponsorSignatures.length === 0)
      throw invalid("Verification failed: the sponsor's signature is missing");
    if (!sponsor && sponsorSignatures.length > 0)
      throw invalid("Deserialization error: it has a sponsor's signature, and no sponsor");
    if (energy > BLOCK_ENERGY) {
      throw invalid(`The stated energy of the transaction exceeds the maximum allowed, which is ${BLOCK_ENERGY} NRG`);
    }
  }

  private existing(address: string, refusal: string): Account {
    const found = this.environment.accounts.find(address);
    if (found) return found;
    throw invalid(`${refusal}: ${address}`);
  }
}

function describeForAccount(transaction: AccountTransaction): string {
  if (transaction.type === "data") return `registration of ${transaction.data.length} bytes`;
  if (transaction.type === "keys") return "update of a credential's keys";
  return `${transaction.type ? "scheduled " : ""}transfer of ${amountOf(transaction)} microCCD to ${transaction.to}`;
}

export function detailsOf(transaction: ConcordiumTransaction, result: Result, sponsor: string | undefined): Message {
  const cost = whole(result.fee ?? 0);
  return {
    cost: sponsor === undefined ? cost : whole(0),
    sender: account(transaction.sender),
    effects: effectsOf(transaction, result),
    sponsorship: sponsor === undefined ? undefined : { cost, sponsor: account(sponsor) },
  };
}
