/** An account that a client can send from. */
export interface NodeAccount {
  readonly name: string;
  readonly address: string;
  /** On Concordium, its one Ed25519 key pair, in hex. */
  readonly signKey?: string;
  readonly verifyKey?: string;
}
