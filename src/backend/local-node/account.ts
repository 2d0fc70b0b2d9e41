/** An account that a client can send from. */
export interface NodeAccount {
  readonly name: string;
  readonly address: string;
  /** If the account can sign, these are its keys: in hex on Concordium, and in Base58 on Waves. */
  readonly signKey?: string;
  readonly verifyKey?: string;
}
