import { optionError } from "../../common/options.ts";
import type { FunctionType } from "../../decode/index.ts";
import { createRuntime } from "../../runtime/index.ts";
import type { RunOptions, RunResult, Runtime, RuntimeOptions } from "../../runtime/index.ts";
import { DATA_CODEC, type AsyncStateAdapter } from "../../state/index.ts";
import { copyOf } from "../intake.ts";
import type { Identified } from "./ids.ts";
import { Writer } from "./writer.ts";

/** A module of an `AsyncRuntime`. Each call has a fresh instance, since a lasting one could not undo a failed write. */
export interface AsyncModule<Context = unknown> {
  readonly hash: string;
  typeOf(name: string): FunctionType | undefined;
  call(name: string, args?: readonly unknown[], options?: RunOptions<Context> & Identified): Promise<RunResult>;
}

/** A runtime for plain modules whose storage must be awaited. Imports still reach storage synchronously. */
export interface AsyncRuntime<Context = unknown> {
  load(code: Uint8Array): AsyncModule<Context>;
  storage(name: string): {
    get(key: Uint8Array | string): Promise<Uint8Array | undefined>;
    set(key: Uint8Array | string, value: Uint8Array): Promise<void>;
    delete(key: Uint8Array | string): Promise<void>;
  };
  /** Waits for what has been asked already, and then closes the adapter. */
  close(): Promise<void>;
}

/**
 * Opens a runtime for plain modules on a store that must be awaited.
 * @example
 * const runtime = await openRuntime({ adapter: createPostgresAdapter(url), imports });
 * const { results } = await runtime.load(bytes).call("add", [1, 2], { id: "order-17" });
 */
export async function openRuntime<Context = unknown>(
  options: Omit<RuntimeOptions<Context>, "adapter"> & { readonly adapter: AsyncStateAdapter },
): Promise<AsyncRuntime<Context>> {
  const [writer, { runtime }] = await Writer.open(options?.adapter, (mirror) => {
    const runtime = createRuntime({ ...options, adapter: mirror });
    return { runtime, state: runtime.state, discard: () => runtime.state.discard() };
  });
  const later =
    <Given extends unknown[], Value>(method: (...given: Given) => Value) =>
    (...given: Given): Promise<Value> => {
      const copies = copyOf(given);
      return writer.single(() => method(...copies));
    };
  return {
    load: (code) => moduleOf(runtime, writer, code),
    storage(name) {
      const storage = runtime.storage(name);
      return { get: later(storage.get), set: later(storage.set), delete: later(storage.delete) };
    },
    close: () => writer.close(),
  };
}

function moduleOf<Context>(runtime: Runtime<Context>, writer: Writer, code: Uint8Array): AsyncModule<Context> {
  const module = runtime.load(code);
  return {
    hash: module.hash,
    typeOf: (name) => module.typeOf(name),
    async call(name, args = [], { id, ...options } = {}) {
      const values = Array.isArray(args) ? [...args] : args;
      const call = (): RunResult => module.call(name, values, options);
      if (id === undefined || options.dryRun) return writer.single(call);
      const { parameters = [], results = [] } = module.typeOf(name) ?? {};
      if ([...parameters, ...results].some((type) => type.endsWith("ref"))) {
        throw optionError("id", "a reference cannot be stored, so a function that takes or gives one can have no id");
      }
      return writer.single((ids) => {
        let result: RunResult | undefined;
        const earlier = ids.once(id, [module.hash, name, values], () => encodeResult((result = call())));
        return earlier ? decodeResult(earlier) : (result as RunResult);
      }, id);
    },
  };
}

/** Numbers are stored as text, which keeps the sign of a zero. */
function encodeResult({ outcome, results, gas, message }: RunResult): Uint8Array {
  const exact = (value: unknown): unknown =>
    Object.is(value, -0) ? "-0" : typeof value === "number" ? `${value}` : value;
  return DATA_CODEC.encode({ outcome, results: results.map(exact), gas, message });
}

function decodeResult(bytes: Uint8Array): RunResult {
  const stored = DATA_CODEC.decode(bytes) as RunResult;
  return { ...stored, results: stored.results.map((value) => (typeof value === "string" ? Number(value) : value)) };
}
