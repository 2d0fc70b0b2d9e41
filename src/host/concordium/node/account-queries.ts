import { nextNonceIn } from "../../../backend/node/index.ts";
import type { Chain } from "../../../chain/index.ts";
import { ED25519_KEY_BYTES, isAccountKey } from "../signatures.ts";
import { NO_KEYS } from "../account-keys.ts";
import type { Account } from "../accounts.ts";
import { totalOf, type Release } from "../reserves.ts";
import { credentialId, credentialWithId, ENCRYPTED_ZERO, encryptionKey } from "./curve-points.ts";
import { holderInEarlyId, POINT_BYTES } from "./curve-points.ts";
import { account, accountOf, bytesOf, hash, required, whole, wholeOf, type Message } from "./messages.ts";
import { absent, FIRST_PROTOCOL, type Method } from "./method.ts";
import { environmentOf } from "./rules.ts";

/** Accounts here have no identity, and clients insist on a policy. */
const POLICY = { createdAt: { year: 1970, month: 1 }, validTo: { year: 9999, month: 12 } };
/** It stands in for bytes that a scenario gave as a key and that are none, since clients refuse those. */
const BLANK_KEY = new Uint8Array(ED25519_KEY_BYTES);

export const ACCOUNT_QUERIES: Record<string, Method> = {
  GetNextAccountSequenceNumber: {
    takes: "Bytes",
    gives: "NextNonce",
    answer(request, { machine, submitter }) {
      const address = holderOf(machine.chain, request);
      const nonce = submitter.nextNonce(address);
      return { nonce: whole(nonce), allFinal: nonce === machine.nextNonce(address) };
    },
  },
  GetAccountNonFinalizedTransactions: {
    takes: "Bytes",
    gives: "Bytes",
    answer(request, { machine, submitter }) {
      const address = holderOf(machine.chain, request);
      return [...submitter.pending()].filter((signed) => signed.account === address).map((signed) => hash(signed.hash));
    },
  },
  GetAccountList: {
    takes: "BlockChoice",
    gives: "Bytes",
    atBlock: (_request, chain) => addressesOf(chain).map(account),
  },
  GetAccountInfo: {
    takes: "AccountRequest",
    gives: "AccountInfo",
    atBlock(request, chain) {
      const info = accountInfo(chain, required(request.account, "account"));
      if (info) return info;
      throw absent("account or block", "There is no such account");
    },
  },
  GetScheduledReleaseAccounts: {
    takes: "BlockChoice",
    gives: "AccountDue",
    atBlock(_request, chain) {
      const { reserves } = environmentOf(chain);
      return addressesOf(chain).flatMap((address, index) => {
        const [first] = reserves.releases(address);
        return first ? { index: whole(index), time: whole(first.time) } : [];
      });
    },
  },
};

/** The chain's node, too, answers for an account that it does not have. */
function holderOf(chain: Chain, request: Message): string {
  const written = accountOf(request, "account address");
  return environmentOf(chain).accounts.find(written)?.address ?? written;
}

/** By account index. */
export function addressesOf(chain: Chain): string[] {
  return chain.world.names.list("account").map(([, address]) => address);
}

export function accountInfo(chain: Chain, choice: Message): Message | undefined {
  const addresses = addressesOf(chain);
  const found = chosenAccount(chain, addresses, choice);
  if (!found) return undefined;
  const { reserves, settings } = environmentOf(chain);
  const { address, keys = NO_KEYS } = found;
  const staked = settings.protocol.number >= FIRST_PROTOCOL.delegation ? reserves.staked(address) : 0n;
  return {
    address: account(address),
    // The owner of an imported instance may have no name, and so no place in the list.
    index: whole(addresses.includes(address) ? addresses.indexOf(address) : addresses.length),
    nonce: whole(nextNonceIn(chain, address)),
    amount: whole(chain.world.ledger.balance(address)),
    available: whole(reserves.available(address)),
    threshold: whole(keys.threshold),
    credentials: credentialsOf(found),
    schedule: scheduleOf(reserves.releases(address)),
    stake: staked > 0n ? { delegator: { amount: whole(staked), target: { passive: {} } } } : undefined,
    encrypted: { own: { value: ENCRYPTED_ZERO } },
    encryptionKey: { value: encryptionKey(address) },
  };
}

function chosenAccount(chain: Chain, addresses: readonly string[], choice: Message): Account | undefined {
  const { accounts } = environmentOf(chain);
  if (choice.index) return accounts.find(addresses[Number(wholeOf(choice.index, "account index"))] ?? "");
  if (!choice.credential) return accounts.find(accountOf(choice.address, "account address"));
  const id = bytesOf(choice.credential, "credential id", POINT_BYTES);
  const named = holderInEarlyId(id);
  const candidates = named ? [accounts.findByBytes(named)] : addresses.map((address) => accounts.find(address));
  return candidates.find((each) => each && credentialWithId(each, id) !== undefined);
}

function credentialsOf({ address, keys = NO_KEYS }: Account): Message {
  const credentials = keys.members.map(([index, { threshold, members }]) => {
    const shown = members.map(([at, key]) => [at, { value: isAccountKey(key) ? key : BLANK_KEY }]);
    const own = { keys: Object.fromEntries(shown), threshold: whole(threshold) };
    const id = { value: credentialId(address, index) };
    return [index, { initial: { keys: own, id, provider: whole(0), policy: POLICY } }];
  });
  return Object.fromEntries(credentials);
}

/** Releases that fall at one time are listed as one. */
function scheduleOf(releases: readonly Release[]): Message {
  const byTime = new Map<bigint, Release[]>();
  for (const release of releases) {
    if (!byTime.get(release.time)?.push(release)) byTime.set(release.time, [release]);
  }
  const listed = Array.from(byTime, ([time, parts]) => ({
    time: whole(time),
    amount: whole(totalOf(parts)),
    transactions: parts.flatMap(({ transaction }) => (transaction === undefined ? [] : hash(transaction))),
  }));
  return { total: whole(totalOf(releases)), releases: listed };
}
