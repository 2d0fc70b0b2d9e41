import type { MessagePort } from "node:worker_threads";
import type { ChainDefinition, Item } from "../../chain/index.ts";
import type { EngineName } from "../../engines/index.ts";
import type { StateChange } from "../../state/index.ts";
import type { Speculation } from "./speculation.ts";

/** The one word that a worker shares with the main thread for as long as it lives. */
export const STATUS = { starting: 0, ready: 1, dead: 2 };

export type ChainReference = Pick<ChainDefinition, "name" | "moduleUrl">;

export interface ChainSetup {
  readonly chain: ChainReference;
  readonly settings: object;
  readonly engine: EngineName | undefined;
  /** The folder of the store, if there is one. */
  readonly db: string | undefined;
}

/** Puts a worker to work for one chain. `bell` counts the reports that all of the chain's workers have sent. */
export interface Assignment extends ChainSetup {
  readonly port: MessagePort;
  readonly bell: Int32Array;
}

/** Brings a replica to a version of the state. An image replaces all that it holds, and lies over the store. */
export interface Update {
  readonly kind: "changes" | "image";
  readonly version: number;
  readonly rows: readonly StateChange[];
}

export interface Batch {
  readonly kind: "batch";
  readonly id: number;
  readonly items: readonly Item[];
  /** The sequence number that each item's position gives it. */
  readonly sequences: readonly number[];
  readonly traces: boolean;
  readonly queue: SharedArrayBuffer;
}

export type Order = Update | Batch | { readonly kind: "release" };

export interface Report {
  readonly batch: number;
  readonly index: number;
  readonly speculation: Speculation | undefined;
}
