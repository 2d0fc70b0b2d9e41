import { decodeUtf8, NO_BYTES } from "../../common/bytes.ts";
import { resultWords, trap, type Memory } from "../../machine/index.ts";
import type { Table } from "../../state/index.ts";
import { CODE, VmFailure } from "./codes.ts";
import type { Run } from "./run.ts";
import type { Payment } from "./transaction.ts";
import { readWord, type DataEntry } from "./values.ts";
import { WORK } from "./work.ts";

export interface Call {
  readonly contract: string;
  /** The hash of the module that it runs. */
  readonly module: string;
  readonly entry: string;
  readonly parameter: Uint8Array;
  readonly payments: readonly Payment[];
  readonly caller: WavesFrame | undefined;
}

export interface QueuedPayment {
  readonly asset: Uint8Array;
  readonly amount: bigint;
}

/** One call of one contract, as its imports see it. The methods that give results return the error code, 0. */
export class WavesFrame {
  readonly depth: number;
  readonly storage: Table<Uint8Array>;
  /** For the next call that it makes. */
  queuedArguments: DataEntry[] = [];
  queuedPayments: QueuedPayment[] = [];
  fuelLeft: number;
  /** What the engine was last given, which is less than `fuelLeft` when the transaction's cap is nearer. */
  granted = 0;

  constructor(
    readonly run: Run,
    readonly call: Call,
    /** The host's, which is not the instance's if the module defines its own. */
    readonly memory: Memory,
    private bumpPointer: number,
  ) {
    this.depth = call.caller ? call.caller.depth + 1 : 0;
    this.storage = run.books.storage(call.contract);
    this.fuelLeft = run.fuelLimit;
  }

  /** Checks a range that an import is about to read, and pays for it. */
  touch(address: number, length: number): void {
    this.memory.check(address, length);
    this.run.spend(length * WORK.byte);
  }

  /** A view, which holds only until memory is next written. */
  bytes(address: number, length: number): Uint8Array {
    this.touch(address, length);
    return length === 0 ? NO_BYTES : this.memory.peek(address, length);
  }

  /** @throws VmFailure */
  text(address: number, length: number): string {
    const text = decodeUtf8(this.bytes(address, length));
    if (text === undefined) throw new VmFailure(CODE.utf8);
    return text;
  }

  /** Takes bytes from the bump area, which never grows and is never freed, and gives their address. */
  allocate(length: number): number {
    const address = this.bumpPointer;
    if (!this.memory.holds(address, length)) trap(`memory has no room above __heap_base for ${length} more bytes`);
    this.run.spend(length * WORK.byte);
    this.bumpPointer += length;
    return address;
  }

  place(source: Uint8Array, start: number, length: number): number {
    const address = this.allocate(length);
    this.memory.write(address, source, start, length);
    return address;
  }

  giveBytes(source: Uint8Array, start = 0): number {
    const length = source.length - start;
    return this.giveWords(this.place(source, start, length), length);
  }

  /** The big-endian i64 at a place in some bytes. */
  giveIntegerAt(bytes: Uint8Array, at: number): number {
    return this.giveWords(readWord(bytes, at + 4), readWord(bytes, at));
  }

  /** An i32, the halves of an i64, or a pointer and a length. */
  giveWords(first: number, second = 0): number {
    resultWords[1] = first;
    resultWords[2] = second;
    return 0;
  }
}
