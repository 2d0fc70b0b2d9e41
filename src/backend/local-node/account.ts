/** An account that a client can send from. */
export interface NodeAccount {
  readonly name: string;
  readonly address: string;
  /** If the account can sign, these are its keys, in hex or in Base58 as the chain's own SDK takes them. */
  readonly signKey?: string;
  readonly verifyKey?: string;
}
