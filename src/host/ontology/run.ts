import type { ExecutionContext, FrameEnd, RawEvent, StoredModule, Tracer, World } from "../../chain/index.ts";
import { traced, type Verdict } from "../../chain/kit/index.ts";
import { fromByteString, NO_BYTES } from "../../common/bytes.ts";
import { Exit, finished, trap, type HostFunction, type Linker, type Program, type Task } from "../../machine/index.ts";
import { conventionOf, programOf, type Convention } from "./contract.ts";
import type { CurrentFrame } from "./current/frame.ts";
import type { LegacyFrame } from "./legacy/frame.ts";
import { methodOf, mockOf, runMock } from "./mocks.ts";
import type { Token } from "./native/token.ts";
import type { NetworkPrices } from "./options.ts";
import { LIMITS } from "./prices.ts";
import type { Storages } from "./storage.ts";
import type { CallTransaction, Input } from "./transactions.ts";

/** What stays the same from one transaction of a chain to the next. */
export interface OntologyEnvironment {
  readonly world: World;
  readonly storages: Storages;
  readonly prices: NetworkPrices;
  /** ONT and ONG, by address. */
  readonly tokens: ReadonlyMap<string, Token>;
  /** The embedder's imports, by name. */
  readonly embedded: ReadonlyMap<string, HostFunction<OntologyFrame>>;
  readonly legacyLinker: Linker<LegacyFrame>;
  readonly currentLinker: Linker<CurrentFrame>;
}

/** What all the contracts of one transaction share. */
export class Run {
  readonly events: RawEvent[] = [];
  readonly sequence: number;
  readonly tracer: Tracer | undefined;
  /** A failure ends every caller, and its message names only the callee in which it began. */
  hasFailedCallee = false;
  /** On today's interface. */
  stepsLeft: number = LIMITS.steps;
  private keptBytes = 0;
  private movedBytes = 0;

  constructor(
    readonly environment: OntologyEnvironment,
    readonly transaction: CallTransaction,
    context: ExecutionContext,
  ) {
    this.sequence = context.sequence;
    this.tracer = context.tracer;
  }

  /** Block time, as the chain keeps it. */
  get seconds(): number {
    return Math.floor(this.environment.world.block.time / 1000) >>> 0;
  }

  isSignedBy(address: string): boolean {
    const { sender, signers } = this.transaction;
    return address === sender || (signers?.includes(address) ?? false);
  }

  /** Counts bytes that the host copies or hashes for little or no gas. */
  move(length: number): void {
    this.movedBytes += length;
    if (this.movedBytes > LIMITS.movedBytes) {
      trap(`the transaction's imports have copied more than Tollway's limit of ${LIMITS.movedBytes} bytes`);
    }
  }

  /** The program of the instance at an address. */
  programAt(address: string): Program | undefined {
    return programAt(this.environment.world, address);
  }

  /** Whether a contract of one interface can call an instance. A mock without code takes any. */
  speaks(convention: Convention, address: string, program: Program): boolean {
    return (
      conventionOf(program) === convention ||
      this.environment.world.repository.mocks.byAddress.get(address)?.hasCode === false
    );
  }

  /** Counts bytes that the host must hold until the transaction ends. */
  keep(length: number): void {
    this.keptBytes += length + LIMITS.keptOverhead;
    if (this.keptBytes > LIMITS.keptBytes) {
      trap(`the transaction's storage writes and events exceed the limit of ${LIMITS.keptBytes} bytes`);
    }
  }
}

export function programAt({ repository }: World, address: string): Program | undefined {
  const hash = repository.instance(address)?.module;
  return hash === undefined ? undefined : programOf(hash, repository.modules.get(hash) as StoredModule);
}

/** One run of one contract. Storage keys are byte strings, and the bytes that it is given become its own. */
export abstract class OntologyFrame {
  /** How many contracts are running below this one. */
  readonly depth: number;

  constructor(
    readonly run: Run,
    readonly caller: OntologyFrame | undefined,
    readonly address: string,
    readonly program: Program,
    readonly input: Input,
  ) {
    this.depth = caller ? caller.depth + 1 : 0;
  }

  abstract execute(gasLimit: number): Task<FrameEnd>;

  /** The calling contract, or else the transaction's sender. */
  get sender(): string {
    return this.caller?.address ?? this.run.transaction.sender;
  }

  /** Executes the contract, with a record in the call tree if one is kept. */
  start(gasLimit: number): Task<FrameEnd> {
    const { tracer } = this.run;
    if (!tracer) return this.answer(gasLimit);
    const { address, sender, program, input } = this;
    const origin = { module: program.hash, entry: methodOf(this) };
    const start = { address, sender, origin, parameter: input.parameter, amount: 0n };
    return traced(tracer, start, () => this.answer(gasLimit));
  }

  /** What the caller gets from this frame. It ends as this one did, unless that was in success. */
  resultFrom(end: FrameEnd): Uint8Array {
    if (end.outcome === "success") return end.returnBytes ?? NO_BYTES;
    const isPassedOn = end.outcome !== "trapped" || this.run.hasFailedCallee;
    this.run.hasFailedCallee = true;
    const message = isPassedOn ? end.message : `in the call of ${this.address}: ${end.message}`;
    throw new Exit({ outcome: end.outcome, message } satisfies Verdict);
  }

  /** Runs the body of an embedder's import, which pays through `gas`. */
  abstract runEmbedded<Result>(work: () => Result): Result;

  read(key: string): Uint8Array | undefined {
    return this.run.environment.storages.of(this.address).get(key);
  }

  /** Undefined deletes the key. */
  write(key: string, value: Uint8Array | undefined): void {
    const { run } = this;
    run.keep(key.length + (value?.length ?? 0));
    const storage = run.environment.storages.of(this.address);
    if (value) storage.set(key, value);
    else storage.delete(key);
    run.tracer?.add({ kind: "write", key: fromByteString(key), value });
  }

  notify(bytes: Uint8Array): void {
    const { run, address, program } = this;
    run.keep(bytes.length);
    run.events.push({ address, bytes, origin: { module: program.hash } });
    run.tracer?.add({ kind: "event", bytes });
  }

  private answer(gasLimit: number): Task<FrameEnd> {
    const mock = mockOf(this);
    return mock ? finished(runMock(this, mock)) : this.execute(gasLimit);
  }
}
