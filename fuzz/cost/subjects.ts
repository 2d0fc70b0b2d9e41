// Each chain, a chain of one's own and plain modules, as something that runs one piece of Wasm text.
import { functionType, type FunctionType } from "../../src/decode/index.ts";
import { assemble } from "../../src/files/index.ts";
import { defineChain } from "../../src/host.ts";
import { V0_IMPORTS, V1_IMPORTS } from "../../src/host/concordium/imports/index.ts";
import { IMPORTS as GOVM_IMPORTS } from "../../src/host/govm/imports.ts";
import { CURRENT_IMPORTS } from "../../src/host/ontology/current/imports.ts";
import { IMPORTS as WAVES_IMPORTS } from "../../src/host/waves/imports/index.ts";
import { createChain, createRuntime, defineImport, type Chain, type ImportFunction } from "../../src/index.ts";
import type { Caller } from "../../src/index.ts";
import type { ContractContext } from "../../src/own-chain/index.ts";

/** The body may use the locals `$n` and `$handle`, and call any import by its name. */
export interface Shape {
  readonly body: string;
  /** Functions and data. */
  readonly parts?: string;
}

export interface Ending {
  readonly outcome: string;
  readonly gas?: number;
  readonly energy?: number;
  readonly message?: string;
}

/** The chain has refused a module, as it may one that is too large. */
export class UnfitModule extends Error {}

/** In gas. Concordium charges for calls, queries and a module's size in NRG, of which each is 1,000 gas. */
export function paidFor({ gas = 0, energy = 0 }: Ending): number {
  return Math.max(gas, 1000 * energy);
}

export interface Offered {
  readonly module: string;
  readonly type: FunctionType;
}

interface CallOptions {
  readonly gasLimit?: number;
  readonly trace?: boolean;
}

export interface Subject {
  readonly imports: ReadonlyMap<string, Offered>;
  /** A limit under which a call of ordinary code takes some tens of milliseconds. */
  readonly shortGas: number;
  /** The memory and the exports, of which one calls `$run`. */
  readonly frame: string;
  /** Code with which the contract calls itself, where it can. */
  readonly reEntry?: Shape;
  /** Deploys the module, and returns a function that calls it. Without a limit, the call has the chain's default. */
  open(bytes: Uint8Array, options: CallOptions): () => Ending;
}

const accounts = { alice: { balance: 10n ** 15n } };
const MEMORY = `(memory (export "memory") 2)`;

function offered(...modules: (readonly [string, ReadonlyMap<string, { type: FunctionType }>])[]): Map<string, Offered> {
  return new Map(modules.flatMap(([module, items]) => [...items].map(([name, { type }]) => [name, { module, type }])));
}

function onChain(create: (trace?: boolean) => unknown, entry: string, prefix = NO_PREFIX): Subject["open"] {
  return (bytes, { gasLimit, trace }) => {
    const chain = create(trace) as Chain;
    const deployed = chain.deploy(prefix(bytes), { as: "code" });
    const made = deployed.outcome === "success" ? chain.init("code", { as: "contract" }) : deployed;
    if (made.outcome !== "success") throw new UnfitModule(`the contract cannot be set up: ${made.message}`);
    return () => chain.call("contract", entry, { gasLimit });
  };
}

const NO_PREFIX = (bytes: Uint8Array): Uint8Array => bytes;

const CONCORDIUM_RE_ENTRY: Shape = {
  parts: `(data (i32.const 110018) "\\03\\00run")`,
  body: "(drop (call $invoke (i32.const 1) (i32.const 110000) (i32.const 31)))",
};

function concordium(version: 0 | 1, protocol: number): Subject {
  const withEnvelope = (bytes: Uint8Array): Uint8Array => {
    const envelope = Buffer.alloc(8);
    envelope.writeUint32BE(version);
    envelope.writeUint32BE(bytes.length, 4);
    return Buffer.concat([envelope, bytes]);
  };
  const imports = offered(["concordium", version === 0 ? V0_IMPORTS : V1_IMPORTS]);
  imports.delete("debug_print");
  return {
    imports,
    shortGas: 2_000_000,
    reEntry: version === 1 ? CONCORDIUM_RE_ENTRY : undefined,
    frame: `${MEMORY} (func (export "init_c") (param i64) (result i32) (return (i32.const 0)))
      (func (export "c.run") (param i64) (result i32) (call $run) (return (i32.const 0)))`,
    open: onChain((trace) => createChain({ chain: "concordium", protocol, accounts, trace }), "run", withEnvelope),
  };
}

type Work<Context> = (caller: Caller<Context>, first: Uint8Array, second: Uint8Array) => unknown;

/** Makes an import that takes two ranges of memory, at the low price that an embedder might set. */
function cheapImport<Context>(work: Work<Context>): ImportFunction<Context> {
  return defineImport<"i32 i32 i32 i32 ->", Context>({
    type: "i32 i32 i32 i32 ->",
    gas: 100,
    call(caller, first, firstLength, second, secondLength) {
      caller.charge((firstLength >>> 0) + (secondLength >>> 0));
      work(caller, caller.memory.read(first, firstLength), caller.memory.read(second, secondLength));
    },
  });
}

const PLAIN_IMPORTS = {
  get: cheapImport(({ storage }, key) => storage("s").get(key)),
  set: cheapImport(({ storage }, key, value) => storage("s").set(key, value)),
  delete: cheapImport(({ storage }, key) => storage("s").delete(key)),
};

const OWN_IMPORTS = {
  get: cheapImport<ContractContext>(({ context }, key) => context.state.get(key)),
  set: cheapImport<ContractContext>(({ context }, key, value) => context.state.set(key, value)),
  emit: cheapImport<ContractContext>(({ context }, bytes) => context.emit(bytes)),
  print: cheapImport<ContractContext>(({ context }, bytes) => context.print(Buffer.from(bytes).toString())),
  call: cheapImport<ContractContext>(({ context }) => context.call(context.address, "nothing")),
};

const OWN_CHAIN = defineChain({
  name: "own",
  addresses: {
    ofAccount: (name) => `@${name}`,
    ofInstance: ({ sequence }) => `#${sequence}`,
    parse: (text, kind) => (text.startsWith(kind === "account" ? "@" : "#") ? text : undefined),
  },
  imports: { env: OWN_IMPORTS },
});

function offeredByEmbedder(imports: Record<string, { type: string }>): Map<string, Offered> {
  return offered([
    "env",
    new Map(Object.entries(imports).map(([name, { type }]) => [name, { type: functionType(type) }])),
  ]);
}

export const SUBJECTS = {
  concordium: concordium(1, 7),
  "concordium-p5": concordium(1, 5),
  "concordium-v0": concordium(0, 7),
  waves: {
    imports: offered(...WAVES_IMPORTS),
    shortGas: 20_000,
    frame: `(import "env" "memory" (memory 2 16)) (global (export "__heap_base") i32 (i32.const 70000))
      (func (export "_constructor") (result i32) (i32.const 0))
      (func (export "run") (result i32) (call $run) (i32.const 0))`,
    open: onChain((trace) => createChain({ chain: "waves", accounts, trace }), "run"),
  },
  ontology: {
    imports: offered(["env", CURRENT_IMPORTS]),
    shortGas: 20_000,
    reEntry: {
      body: `(call $ontio_self_address (i32.const 110000))
        (drop (call $ontio_call_contract (i32.const 110000) (i32.const 0) (i32.const 0)))`,
    },
    frame: `(memory 2) (func (export "invoke") (call $run))`,
    open: onChain((trace) => createChain({ chain: "ontology", accounts, trace }), "run"),
  },
  govm: {
    imports: offered(...GOVM_IMPORTS),
    shortGas: 5_000_000,
    frame: `${MEMORY} (func (export "allocate") (param i32) (result i32) (i32.const 120000))
      (func (export "deallocate") (param i32 i32)) (func (export "get_buffer_address") (result i32) (i32.const 0))
      (func (export "handle_contract_call") (param i32 i32) (result i32) (call $run) (i32.const 0))`,
    open: onChain((trace) => createChain({ chain: "govm", accounts, trace }), "run"),
  },
  "own-chain": {
    imports: offeredByEmbedder(OWN_IMPORTS),
    shortGas: 1_000_000,
    frame: `${MEMORY} (export "run" (func $run)) (func (export "nothing"))`,
    open: onChain((trace) => createChain({ chain: OWN_CHAIN, accounts, trace }), "run"),
  },
  plain: {
    imports: offeredByEmbedder(PLAIN_IMPORTS),
    shortGas: 1_000_000,
    frame: `${MEMORY} (export "run" (func $run))`,
    open(bytes, { gasLimit }) {
      const module = createRuntime({ imports: { env: PLAIN_IMPORTS } }).load(bytes);
      return () => module.call("run", [], { gasLimit });
    },
  },
} satisfies Record<string, Subject>;

export type SubjectName = keyof typeof SUBJECTS;

let modulesMade = 0;

/** The module imports only what the shape calls, and differs from all before it, so that no cache has seen it. */
export function moduleOf(subject: Subject, { body, parts = "" }: Shape): Promise<Uint8Array> {
  const called = new Set(Array.from(`${parts} ${body}`.matchAll(/call \$(\w+)/g), ([, name]) => name));
  const imports = [...subject.imports]
    .filter(([name]) => called.has(name))
    .map(([name, { module, type }]) => {
      const signature = `(param ${type.parameters.join(" ")}) (result ${type.results.join(" ")})`;
      return `(import "${module}" "${name}" (func $${name} ${signature}))`;
    });
  return assemble(`(module ${imports.join("\n")} ${subject.frame} ${parts} (global i32 (i32.const ${++modulesMade}))
    (func $run (local $n i32) (local $handle i64) ${body}))`);
}

/** A call of an import, whose results are dropped. An operand that is a number is an i32. */
export function statement(subject: Subject, name: string, ...operands: (number | string)[]): string {
  const texts = operands.map((each) => (typeof each === "number" ? `(i32.const ${each})` : each));
  const { results } = (subject.imports.get(name) as Offered).type;
  return `(call $${name} ${texts.join(" ")}) ${results.map((type) => (type === "i64" ? "local.set $handle" : "drop")).join(" ")}`;
}
