import { toHex } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { State, Table, TableDefinition } from "../../state/index.ts";
import { readKeys, type AccountKeys } from "./account-keys.ts";
import { parseAccountAddress, tryParseAccountAddress } from "./address.ts";
import type { ConcordiumOptions } from "./options.ts";
import { readPolicies } from "./policies.ts";
import type { Protocol } from "./protocols.ts";

export interface Account {
  /** The address that it was made with, under which the ledger has its balance. */
  readonly address: string;
  readonly bytes: Uint8Array;
  readonly keys?: AccountKeys;
  /** As a contract reads them. */
  readonly policies?: Uint8Array;
}

const ACCOUNTS: TableDefinition<Account> = { name: "concordium-accounts" };
const ALIASES: TableDefinition<string> = { name: "concordium-aliases" };
/** Addresses that share this many bytes are one account. */
const IDENTIFYING_BYTES = 29;

export class Accounts {
  private readonly byAddress: Table<Account>;
  private readonly addressByPrefix: Table<string>;

  constructor(
    state: State,
    private readonly protocol: Protocol,
  ) {
    this.byAddress = state.table(ACCOUNTS);
    this.addressByPrefix = state.table(ALIASES);
  }

  create(name: string, address: string, { keys, policies }: ConcordiumOptions["account"]): void {
    const bytes = parseAccountAddress(address);
    const path = `account ${quote(name)}:`;
    const holder = this.findByBytes(bytes);
    if (holder) {
      throw new InputError(`${path} its address is an alias of ${holder.address}, since the first 29 bytes are equal`);
    }
    this.addressByPrefix.set(this.prefixOf(bytes), address);
    this.byAddress.set(address, {
      address,
      bytes,
      keys: keys === undefined ? undefined : readKeys(keys, `${path} keys`, name),
      policies: policies === undefined ? undefined : readPolicies(policies, `${path} policies`),
    });
  }

  /** `address` is the one that the account was made with. */
  setKeys(address: string, keys: AccountKeys): void {
    this.byAddress.set(address, { ...(this.byAddress.get(address) as Account), keys });
  }

  /** Takes any alias. */
  find(address: string): Account | undefined {
    const account = this.byAddress.get(address);
    if (account) return account;
    const bytes = tryParseAccountAddress(address);
    return bytes && this.findByBytes(bytes);
  }

  findByBytes(bytes: Uint8Array): Account | undefined {
    const address = this.addressByPrefix.get(this.prefixOf(bytes));
    return address === undefined ? undefined : this.byAddress.get(address);
  }

  /** Of the address as it is written. They must not be changed. */
  bytesOf(address: string): Uint8Array {
    return this.byAddress.get(address)?.bytes ?? parseAccountAddress(address);
  }

  private prefixOf(bytes: Uint8Array): string {
    return toHex(this.protocol.aliases ? bytes.subarray(0, IDENTIFYING_BYTES) : bytes);
  }
}
