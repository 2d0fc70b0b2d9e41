import { BYTES_CODEC, DATA_CODEC, type TableDefinition } from "../state/index.ts";
import type { Receipt } from "./receipt.ts";
import type { Result, Transaction } from "./transaction.ts";
import type { Block, World } from "./world.ts";

export interface StoredTransaction {
  readonly kind: "deploy" | "init" | "call" | "other";
  readonly sender: string;
  /** The instance that it was aimed at, if any. */
  readonly address: string | undefined;
  readonly receipt: Receipt;
}

/** `time` is the block time when the block was closed, or the present one if it is still open. */
export interface StoredBlock extends Block {
  /** In order. Views are not among them. */
  readonly transactions: readonly StoredTransaction[];
}

/** The fields of a result that are stored, in the order they are stored in. New ones go at the end. */
const FIELDS = [
  "outcome",
  "code",
  "message",
  "module",
  "address",
  "returnBytes",
  "origin",
  "events",
  "gas",
  "energy",
  "fee",
  "warnings",
  "stateHash",
] as const satisfies (keyof Result)[];

type ArchivedTransaction = [
  kind: StoredTransaction["kind"],
  sender: string,
  address: string | null,
  ...fields: unknown[],
];

/** A page is a list of entries. Pages make one row of many receipts, which costs the store far less. */
const PAGES: TableDefinition<Uint8Array> = { name: "archive-pages", codec: BYTES_CODEC };
const PAGE_COUNTS: TableDefinition<number> = { name: "archive-page-counts" };
const CLOSING_TIMES: TableDefinition<number> = { name: "archive-times" };
const PAGE_LENGTH = 256;

/** The blocks that a chain has made, with their receipts. */
export class Archive {
  private unwritten: ArchivedTransaction[] = [];

  constructor(
    private readonly world: World,
    private readonly receiptOf: (result: Result) => Receipt,
  ) {}

  /** The journal must be empty. */
  add({ kind, sender, address }: Transaction, result: Result): void {
    const entry = [kind, sender, address ?? null] as ArchivedTransaction;
    for (const field of FIELDS) entry.push(result[field]);
    if (this.unwritten.push(entry) === PAGE_LENGTH) this.write();
  }

  /** Commits the receipts that have been added, as the next page of the present block. */
  write(): void {
    if (this.unwritten.length === 0) return;
    const { state, block } = this.world;
    const height = sortable(block.height);
    const count = state.table(PAGE_COUNTS).get(height) ?? 0;
    state.table(PAGES).set(height + sortable(count), DATA_CODEC.encode(this.unwritten));
    state.table(PAGE_COUNTS).set(height, count + 1);
    state.commit();
    this.unwritten = [];
  }

  discard(): void {
    this.unwritten = [];
  }

  /** Call it before the height changes. */
  closeBlock(): void {
    this.write();
    const { state, block } = this.world;
    state.table(CLOSING_TIMES).set(sortable(block.height), block.time);
  }

  read(height: number): StoredBlock | undefined {
    const { state, block } = this.world;
    const key = sortable(height);
    const time = height === block.height ? block.time : state.table(CLOSING_TIMES).get(key);
    if (time === undefined) return undefined;
    const entries = Array.from({ length: state.table(PAGE_COUNTS).get(key) ?? 0 }, (_, index) => {
      const page = state.table(PAGES).get(key + sortable(index)) as Uint8Array;
      return DATA_CODEC.decode(page.slice()) as ArchivedTransaction[];
    });
    if (height === block.height) entries.push(this.unwritten);
    return { height, time, transactions: entries.flat().map((entry) => this.transactionOf(entry)) };
  }

  private transactionOf([kind, sender, address, ...values]: ArchivedTransaction): StoredTransaction {
    const result = Object.fromEntries(FIELDS.map((field, index) => [field, values[index] ?? undefined]));
    const receipt = this.receiptOf(result as unknown as Result);
    return { kind, sender, address: address ?? undefined, receipt };
  }
}

/** Keys that ascend are several times cheaper to store than scattered ones. */
function sortable(number: number): string {
  return String(number).padStart(16, "0");
}
