import type { RawEvent } from "../../chain/index.ts";
import type { ModuleVersion } from "./protocols.ts";

/** `tag` is the node's binary one. Addresses are as the chain writes them, and modules are hashes in hex. */
export type RejectReason =
  | { readonly tag: 0; readonly kind: "ModuleNotWF" }
  | { readonly tag: 1; readonly kind: "ModuleHashAlreadyExists"; readonly module: string }
  | { readonly tag: 2; readonly kind: "InvalidAccountReference"; readonly address: string }
  | { readonly tag: 3; readonly kind: "InvalidInitMethod"; readonly module: string; readonly initName: string }
  | { readonly tag: 4; readonly kind: "InvalidReceiveMethod"; readonly module: string; readonly receiveName: string }
  | { readonly tag: 5; readonly kind: "InvalidModuleReference"; readonly module: string }
  | { readonly tag: 6; readonly kind: "InvalidContractAddress"; readonly address: string }
  | { readonly tag: 7; readonly kind: "RuntimeFailure" }
  | { readonly tag: 8; readonly kind: "AmountTooLarge"; readonly address: string; readonly amount: bigint }
  | { readonly tag: 9; readonly kind: "SerializationFailure" }
  | { readonly tag: 10; readonly kind: "OutOfEnergy" }
  | { readonly tag: 11; readonly kind: "RejectedInit"; readonly code: number }
  | {
      readonly tag: 12;
      readonly kind: "RejectedReceive";
      readonly code: number;
      readonly address: string;
      readonly receiveName: string;
      readonly parameter: Uint8Array;
    }
  | { readonly tag: 21; readonly kind: "NonExistentCredentialID" }
  | { readonly tag: 24; readonly kind: "InvalidCredentialKeySignThreshold" }
  | { readonly tag: 29; readonly kind: "ZeroScheduledAmount" }
  | { readonly tag: 30; readonly kind: "NonIncreasingSchedule" }
  | { readonly tag: 31; readonly kind: "FirstScheduledReleaseExpired" }
  | { readonly tag: 32; readonly kind: "ScheduledSelfTransfer"; readonly address: string }
  | { readonly tag: 37; readonly kind: "CredentialHolderDidNotSign" };

interface Ran {
  readonly version: ModuleVersion;
  readonly address: string;
  readonly contract: string;
  readonly amount: bigint;
  readonly parameter: Uint8Array;
  readonly events: readonly RawEvent[];
}

export type TraceElement =
  | (Ran & { readonly kind: "Initialized"; readonly module: string })
  | (Ran & { readonly kind: "Updated"; readonly instigator: string; readonly entry: string })
  | { readonly kind: "Interrupted"; readonly address: string; readonly events: readonly RawEvent[] }
  | { readonly kind: "Transferred"; readonly from: string; readonly amount: bigint; readonly to: string }
  | { readonly kind: "Upgraded"; readonly address: string; readonly from: string; readonly to: string }
  | { readonly kind: "Resumed"; readonly address: string; readonly success: boolean };

/** NRG, which add up to the transaction's. `base` is the fixed prices, and a module's size at deploy. */
export interface EnergyParts {
  header: number;
  base: number;
  lookups: number;
  execution: number;
  storage: number;
}

/** The `details` of a result. One that has none would not have got into a block: it pays nothing, and takes no nonce. */
export interface Details {
  readonly rejectReason: RejectReason | undefined;
  /** In the node's order, and empty after a failure. */
  readonly trace: readonly TraceElement[];
  readonly energy: Readonly<EnergyParts>;
}
