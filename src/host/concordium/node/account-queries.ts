import type { Chain } from "../../../chain/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { NO_KEYS } from "../account-keys.ts";
import type { Account } from "../accounts.ts";
import { account, accountOf, bytesOf, required, whole, wholeOf, type Message } from "./messages.ts";
import { absent, type Method } from "./method.ts";
import { environmentOf } from "./rules.ts";

/** Accounts here have no identity and no shielded balance. Clients insist on them, and get zeros of the right size. */
const SIZES = { credentialId: 48, encryptionKey: 96, encryptedAmount: 192 };
/** The SDK takes no credential id that does not begin as a compressed curve point does. */
const COMPRESSED_POINT = 0x80;
const POLICY = { createdAt: { year: 1970, month: 1 }, validTo: { year: 9999, month: 12 } };

export const ACCOUNT_QUERIES: Record<string, Method> = {
  GetNextAccountSequenceNumber: {
    takes: "Bytes",
    gives: "NextNonce",
    answer(request, { machine, submitter }) {
      const written = accountOf(request, "account address");
      // The chain's node, too, answers for an account that it does not have.
      const address = environmentOf(machine.chain).accounts.find(written)?.address ?? written;
      const nonce = submitter.nextNonce(address);
      return { nonce: whole(nonce), allFinal: nonce === machine.nextNonce(address) };
    },
  },
  GetAccountList: {
    takes: "BlockChoice",
    gives: "Bytes",
    atBlock: (_request, { machine }) => addressesOf(machine.chain).map(account),
  },
  GetAccountInfo: {
    takes: "AccountRequest",
    gives: "AccountInfo",
    atBlock(request, { machine }) {
      const { chain } = machine;
      const addresses = addressesOf(chain);
      const found = chosenAccount(chain, addresses, required(request.account, "account"));
      if (!found) throw absent("account or block", "There is no such account");
      const { address, keys = NO_KEYS } = found;
      const amount = whole(chain.world.ledger.balance(address));
      return {
        address: account(address),
        // The owner of an imported instance may have no name, and so no place in the list.
        index: whole(addresses.includes(address) ? addresses.indexOf(address) : addresses.length),
        nonce: whole(machine.nextNonce(address)),
        amount,
        available: amount,
        threshold: whole(keys.threshold),
        credentials: credentialsOf(found),
        schedule: { total: whole(0) },
        encrypted: { own: { value: new Uint8Array(SIZES.encryptedAmount) } },
        encryptionKey: { value: new Uint8Array(SIZES.encryptionKey) },
      };
    },
  },
};

/** It holds the account's 32 bytes, by which the account is found again. */
export function credentialId({ bytes }: Account, index: number): Uint8Array {
  const id = new Uint8Array(SIZES.credentialId);
  id.set([COMPRESSED_POINT, ...bytes, index]);
  return id;
}

/** By account index. */
function addressesOf(chain: Chain): string[] {
  return chain.world.names.list("account").map(([, address]) => address);
}

function chosenAccount(chain: Chain, addresses: readonly string[], choice: Message): Account | undefined {
  const { accounts } = environmentOf(chain);
  if (choice.index) return accounts.find(addresses[Number(wholeOf(choice.index, "account index"))] ?? "");
  if (!choice.credential) return accounts.find(accountOf(choice.address, "account address"));
  const id = bytesOf(choice.credential, "credential id", SIZES.credentialId);
  const holder = accounts.findByBytes(id.subarray(1, 33));
  return holder?.keys?.members.some(([index]) => toHex(credentialId(holder, index)) === toHex(id)) ? holder : undefined;
}

function credentialsOf(holder: Account): Message {
  const credentials = (holder.keys ?? NO_KEYS).members.map(([index, { threshold, members }]) => {
    const keys = {
      keys: Object.fromEntries(members.map(([at, value]) => [at, { value }])),
      threshold: whole(threshold),
    };
    return [
      index,
      { initial: { keys, id: { value: credentialId(holder, index) }, provider: whole(0), policy: POLICY } },
    ];
  });
  return Object.fromEntries(credentials);
}
