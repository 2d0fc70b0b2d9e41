import type { State, Table, TableDefinition } from "../state/index.ts";
import { Mocks } from "./mocks.ts";

/** `chain.getModule` returns a deployed module in this form. */
export interface StoredModule {
  /** The code is as it was deployed, in its envelope if the chain has one. */
  readonly code: Uint8Array;
  readonly name?: string;
  /** This schema or ABI came beside the module, and is as its file has it. */
  readonly abi?: Uint8Array;
  readonly source?: string;
}

export interface InstanceRecord {
  /** The hash of the module that it runs now. */
  readonly module: string;
  readonly owner: string;
  /** Which of the module's contracts it is, where a module can have several. */
  readonly contract?: string;
}

/** One module that an instance has run, and the block from which it did. */
export interface InstanceVersion {
  readonly module: string;
  readonly height: number;
  readonly time: number;
}

const MODULES: TableDefinition<StoredModule> = { name: "modules" };
const INSTANCES: TableDefinition<InstanceRecord> = { name: "instances" };
const VERSIONS: TableDefinition<InstanceVersion> = { name: "versions" };
const VERSION_COUNTS: TableDefinition<number> = { name: "version-counts" };

/** Modules by hash, instances by address, and the versions that each instance has had. */
export class Repository {
  readonly modules: Table<StoredModule>;
  readonly mocks = new Mocks();
  private readonly instances: Table<InstanceRecord>;
  private readonly versions: Table<InstanceVersion>;
  private readonly versionCounts: Table<number>;

  constructor(
    state: State,
    private readonly block: () => { height: number; time: number },
  ) {
    this.modules = state.table(MODULES);
    this.instances = state.table(INSTANCES);
    this.versions = state.table(VERSIONS);
    this.versionCounts = state.table(VERSION_COUNTS);
  }

  instance(address: string): InstanceRecord | undefined {
    return this.instances.get(address);
  }

  allInstances(): [string, InstanceRecord][] {
    return this.instances.entries();
  }

  /** Makes an instance, or gives one a new module. */
  setInstance(address: string, record: InstanceRecord): void {
    const { height, time } = this.block();
    const count = this.versionCounts.get(address) ?? 0;
    this.instances.set(address, record);
    this.versions.set(`${count} ${address}`, { module: record.module, height, time });
    this.versionCounts.set(address, count + 1);
  }

  /** Its history stays. */
  removeInstance(address: string): void {
    this.instances.delete(address);
  }

  /** Oldest first. */
  history(address: string): InstanceVersion[] {
    const length = this.versionCounts.get(address) ?? 0;
    return Array.from({ length }, (_, index) => this.versions.get(`${index} ${address}`) as InstanceVersion);
  }
}
