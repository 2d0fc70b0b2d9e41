// Imports that an embedder adds, written as they are for plain modules.
import { hostFunctionOf, rowKey, running, type ImportFunction, type KeyValueStorage } from "../../runtime/index.ts";
import { InputError } from "../../common/errors.ts";
import { isJsonObject } from "../../common/json.ts";
import { checkBytes, optionError } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import { trap, type HostFunction, type PlainHostFunction } from "../../machine/index.ts";
import { BYTES_CODEC, type TableDefinition } from "../../state/index.ts";
import { CURRENT_IMPORTS } from "./current/imports.ts";
import { LegacyFrame } from "./legacy/frame.ts";
import { LEGACY_IMPORTS } from "./legacy/imports.ts";
import type { OntologyFrame } from "./run.ts";

/** What an embedder's import finds in `caller.context`, until it returns. */
export interface OntologyContext {
  /** This is the address of the contract that is running. */
  readonly address: string;
  /** This is the contract that called it, or else the transaction's sender. */
  readonly sender: string;
  /** Returns a copy of the 2018 VM's block at a pointer. It is empty if no block starts there. */
  readBlock(pointer: number): Uint8Array;
  /** Makes a block on the 2018 VM's heap, and gives its pointer. */
  createBlock(bytes: Uint8Array): number;
}

const STORAGE: TableDefinition<Uint8Array> = { name: "ontology-embedder-storage", codec: BYTES_CODEC };

/** @throws InputError for an import that is not well formed, or has a name of the VM's own. */
export function embeddedImports(
  imports: Readonly<Record<string, ImportFunction<OntologyContext>>> = {},
): Map<string, HostFunction<OntologyFrame>> {
  if (!isJsonObject(imports))
    throw optionError("imports", "imports must be an object that has each import under its name");
  const embedded = new Map<string, HostFunction<OntologyFrame>>();
  for (const [name, definition] of Object.entries<ImportFunction<OntologyContext>>(imports)) {
    if (LEGACY_IMPORTS.has(name) || CURRENT_IMPORTS.has(name)) {
      throw new InputError(`import ${quote(name)} is built in, and cannot be replaced`);
    }
    embedded.set(name, embed(hostFunctionOf(definition, quote(name))));
  }
  return embedded;
}

function embed({ type, call }: PlainHostFunction<unknown>): HostFunction<OntologyFrame> {
  return {
    type,
    call(instance, ...words) {
      const frame = instance.context;
      const record = {
        context: contextOf(frame, (): boolean => running.at(-1) === record),
        store: { storage: (name: string) => storageOf(frame, name) },
      };
      running.push(record);
      try {
        return frame.runEmbedded(() => call(instance, ...words));
      } finally {
        running.pop();
      }
    },
  };
}

function contextOf(frame: OntologyFrame, isOpen: () => boolean): OntologyContext {
  const heap = () => {
    if (!isOpen()) throw new InputError("a context cannot be used after its import has returned");
    return frame instanceof LegacyFrame ? frame.heap : trap("today's interface has no blocks");
  };
  return {
    address: frame.address,
    sender: frame.sender,
    readBlock: (pointer) => heap().read(pointer),
    createBlock: (bytes) => heap().store(checkBytes(bytes, "a block")),
  };
}

function storageOf({ run }: OntologyFrame, name: string): KeyValueStorage {
  const table = run.environment.world.state.table(STORAGE, name);
  return {
    get: (key) => table.get(rowKey(key))?.slice(),
    set(key, value) {
      run.keep(key.length + checkBytes(value, "a value").length);
      table.set(rowKey(key), new Uint8Array(value));
    },
    delete: (key) => table.delete(rowKey(key)),
  };
}
