/** An account that a client can send from. */
export interface NodeAccount {
  readonly name: string;
  readonly address: string;
  /** This is its one key pair, in hex, on a chain whose node checks signatures. */
  readonly signKey?: string;
  readonly verifyKey?: string;
}
