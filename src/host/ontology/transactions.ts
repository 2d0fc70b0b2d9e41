import type { StoredModule, Transaction } from "../../chain/index.ts";

/** An argument of an export that is called directly. */
export type DirectArgument =
  /** Passed by value: the little-endian bytes of a number. */
  | { readonly kind: "integer" | "f32" | "f64"; readonly bytes: Uint8Array }
  | { readonly kind: "block"; readonly bytes: Uint8Array; readonly width: number }
  | { readonly kind: "struct"; readonly fields: readonly DirectArgument[] };

/** What a contract is called with. */
export interface Input {
  /** Today's interface has the method in `parameter`, and here it is only a label. */
  readonly entry: string;
  readonly parameter: Uint8Array;
  readonly arguments?: readonly DirectArgument[];
  /** What `read_message` gives. */
  readonly message?: Uint8Array;
}

export interface DeployTransaction extends Transaction {
  readonly kind: "deploy";
  readonly module: StoredModule;
}

export interface InitTransaction extends Transaction {
  readonly kind: "init";
  readonly module: string;
  readonly chosenAddress: string | undefined;
  readonly amount: bigint;
}

export interface CallTransaction extends Transaction, Input {
  readonly kind: "call" | "view";
  readonly address: string;
  readonly amount: bigint;
  readonly gasLimit: number;
  /** Those besides the sender. */
  readonly signers?: readonly string[];
}

export type OntologyTransaction = DeployTransaction | InitTransaction | CallTransaction;
