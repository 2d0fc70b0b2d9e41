import { invalid, type Outcome, type SignedTransaction, type TransactionRules } from "../../../backend/node/index.ts";
import type { Chain, Result } from "../../../chain/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import type { Account } from "../accounts.ts";
import { formatAccountAddress } from "../address.ts";
import type { Environment } from "../execution.ts";
import {
  amountOf,
  headerEnergy,
  type AccountTransaction,
  type ConcordiumHost,
  type ConcordiumTransaction,
} from "../index.ts";
import { checksFor } from "./keys.ts";
import { account, encode, hash, whole } from "./messages.ts";
import { readPayload } from "./payloads.ts";
import { effectsOf } from "./summaries.ts";
import { readItem, type Item } from "./wire.ts";

interface Signed extends SignedTransaction {
  readonly transaction: ConcordiumTransaction;
  /** As it was written. */
  readonly sponsor: string | undefined;
}

export const BLOCK_ENERGY = 3_000_000;
const LARGEST_ITEM = 600 * 1024;

export function environmentOf(chain: Chain): Environment {
  return (chain.host as ConcordiumHost).environment;
}

/** Refusals begin with the words of Concordium's node, for clients that look for them. */
export class ConcordiumRules implements TransactionRules<Signed> {
  readonly blockEnergy = BLOCK_ENERGY;
  private readonly environment: Environment;

  constructor(chain: Chain) {
    this.environment = environmentOf(chain);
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
    const transaction = Object.assign(payloadOf(item, this.environment.settings.protocol.number), header);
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
      signatures,
      transaction,
      sponsor,
    };
  }

  outcomeOf({ hash: id, transaction, sponsor }: Signed, result: Result, index: number): Outcome | undefined {
    if (!result.details) return undefined;
    const cost = whole(result.fee ?? 0);
    const details = {
      cost: sponsor === undefined ? cost : whole(0),
      sender: account(transaction.sender),
      effects: effectsOf(transaction, result),
      sponsorship: sponsor === undefined ? undefined : { cost, sponsor: account(sponsor) },
    };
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

/** The host has no form for a payload that cannot be read. An empty deploy fails alike, and its header makes up the size. */
function payloadOf({ payload, headerBytes }: Item, protocol: number) {
  const read = readPayload(payload, protocol);
  if (read) return Object.assign(read, { headerBytes });
  return { kind: "deploy" as const, code: NO_BYTES, headerBytes: headerBytes + payload.length - 1 };
}
