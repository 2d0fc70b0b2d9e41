import type { Origin, StoredModule, World } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { functionType } from "../../decode/index.ts";
import type { Program } from "../../machine/index.ts";
import { programs } from "../../engines/index.ts";
import { versionOf, wasmOf } from "./envelope.ts";
import { readExportName } from "./names.ts";
import { wasmRules, type ModuleVersion, type Protocol } from "./protocols.ts";
import { readEmbeddedSchema, readSchemaFile, type ModuleSchema } from "./schema/index.ts";

export const ENTRYPOINT_TYPE = functionType("i64 -> i32");
const FALLBACK = "";

/** Functions are given by their index. */
export interface Contract {
  readonly name: string;
  readonly module: ContractModule;
  readonly origin: Origin;
  readonly init: number;
  readonly entrypoints: Map<string, number>;
}

/** What follows from a valid module's bytes. */
export class ContractModule {
  readonly contracts = new Map<string, Contract>();
  private readonly customBytes: number;

  constructor(
    readonly program: Program,
    readonly version: ModuleVersion,
    private readonly size: number,
  ) {
    const { exports, customSections } = program.module;
    const functions = [...exports.values()].filter(({ kind }) => kind === "function");
    const roles = functions.map(({ name, index }) => ({ ...readExportName(name), index }));
    for (const { contract: name, entry, index } of roles) {
      if (name === undefined || entry !== undefined) continue;
      const origin = { module: program.hash, contract: name };
      this.contracts.set(name, { name, module: this, origin, init: index, entrypoints: new Map() });
    }
    for (const { contract, entry, index } of roles) {
      if (contract !== undefined && entry !== undefined) this.contracts.get(contract)?.entrypoints.set(entry, index);
    }
    this.customBytes = customSections.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  get hash(): string {
    return this.program.hash;
  }

  lookupEnergy({ looksUpCustomSections, lookupBytesPerEnergy }: Protocol): number {
    const size = this.version === 0 || looksUpCustomSections ? this.size : this.size - this.customBytes;
    return Math.floor(size / lookupBytesPerEnergy);
  }
}

/** The function that a call of this entrypoint runs. */
export function functionFor({ entrypoints, module }: Contract, entry: string): number | undefined {
  return entrypoints.get(entry) ?? (module.version === 1 ? entrypoints.get(FALLBACK) : undefined);
}

/** A schema that cannot be read is kept as the reason why, since the chain takes such a module all the same. */
export type SchemaReading = ModuleSchema | InputError | undefined;

const byProgram = new WeakMap<Program, ContractModule>();
const schemas = new WeakMap<StoredModule, { readonly reading: SchemaReading }>();

export class Modules {
  constructor(
    private readonly world: World,
    private readonly protocol: Protocol,
  ) {}

  /** @throws ModuleError */
  load(hash: string, envelope: Uint8Array): ContractModule {
    const version = versionOf(envelope);
    const rules = wasmRules(this.protocol, version, version === 0 ? this.world.block.time : 0);
    const program = programs.load(rules, hash, () => wasmOf(envelope));
    let module = byProgram.get(program);
    if (!module) byProgram.set(program, (module = new ContractModule(program, version, wasmOf(envelope).length)));
    return module;
  }

  find(hash: string): ContractModule | undefined {
    const stored = this.world.repository.modules.get(hash);
    return stored && this.load(hash, stored.code);
  }

  /** What an instance runs now. */
  contractAt(address: string): Contract | undefined {
    const instance = this.world.repository.instance(address);
    return instance && this.find(instance.module)?.contracts.get(instance.contract as string);
  }

  schemaReading(hash: string): SchemaReading {
    const stored = this.world.repository.modules.get(hash);
    if (!stored) return undefined;
    let known = schemas.get(stored);
    if (!known) schemas.set(stored, (known = { reading: readSchema(this.load(hash, stored.code), stored.abi) }));
    return known.reading;
  }

  schema(hash: string): ModuleSchema | undefined {
    const reading = this.schemaReading(hash);
    return reading instanceof InputError ? undefined : reading;
  }
}

/** A schema file outranks the module's own. */
export function readSchema({ program, version }: ContractModule, file: Uint8Array | undefined): SchemaReading {
  try {
    if (file) return readSchemaFile(file, { moduleVersion: version });
    return readEmbeddedSchema(program.module.customSections, version);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
