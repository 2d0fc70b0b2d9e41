import { InputError } from "../common/errors.ts";
import { checkWhole, membersOf, wholeNumber, type Whole } from "../common/options.ts";
import { BYTES_CODEC, DATA_CODEC, type TableDefinition } from "../state/index.ts";
import type { Receipt } from "./receipt.ts";
import type { Result, Transaction } from "./transaction.ts";
import type { Block, World } from "./world.ts";

/** A stored block lists each of its transactions in this form. */
export interface StoredTransaction {
  readonly kind: "deploy" | "init" | "call" | "other";
  readonly sender: string;
  /** This is the instance that it was aimed at, if any. */
  readonly address: string | undefined;
  readonly receipt: Receipt;
}

/**
 * `chain.getBlock` returns this. `time` is the block time when the block was closed, or the present one if it is open.
 */
export interface StoredBlock extends Block {
  /** The transactions are in order. Views are not among them. */
  readonly transactions: readonly StoredTransaction[];
  /** It is there if `limit` left transactions out. Give it as `from`, to read on. */
  readonly next?: number;
}

/** Says which of a block's transactions `chain.getBlock` reads. */
export interface BlockPage {
  /** The most transactions to return. The default is all. */
  readonly limit?: number;
  /** The `next` of the page before. It is a place in the store, and not a count of transactions. */
  readonly from?: number;
}

/** Asks for rows of a table, and is given their values. So one reader serves stores that are awaited too. */
export type ArchiveReading<Value> = Generator<[TableDefinition<unknown>, keys: string[]], Value, unknown[]>;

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
  "chargedGas",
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
const PAGES_AT_ONCE = 16;

/** The blocks that a chain has made, with their receipts. */
export class Archive {
  private unwritten: ArchivedTransaction[] = [];

  constructor(
    private readonly world: World,
    private readonly receiptOf: (result: Result) => Receipt,
  ) {}

  /** @internal The one row of the archive that running transactions reads. */
  static openRow({ block, state }: World): { table: string; key: string } {
    return { table: state.table(PAGE_COUNTS).name, key: sortable(block.height) };
  }

  add(transaction: Transaction, result: Result): void {
    this.unwritten.push(entryOf(transaction, result));
  }

  /** Commits the receipts that have been added, as the next pages of the present block. The journal must be empty. */
  write(): void {
    const { unwritten } = this;
    if (unwritten.length === 0) return;
    const { state, block } = this.world;
    const height = sortable(block.height);
    let count = state.table(PAGE_COUNTS).get(height) ?? 0;
    for (let start = 0; start < unwritten.length; start += PAGE_LENGTH) {
      const page = DATA_CODEC.encode(unwritten.slice(start, start + PAGE_LENGTH));
      state.table(PAGES).set(height + sortable(count++), page);
    }
    state.table(PAGE_COUNTS).set(height, count);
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

  /** @internal Deletes a closed block, with its receipts. */
  forget(height: number): void {
    const [{ state }, key] = [this.world, sortable(height)];
    const count = state.table(PAGE_COUNTS).get(key) ?? 0;
    for (let index = 0; index < count; index++) state.table(PAGES).delete(key + sortable(index));
    state.table(PAGE_COUNTS).delete(key);
    state.table(CLOSING_TIMES).delete(key);
  }

  read(height: Whole, page?: BlockPage): StoredBlock | undefined {
    const reading = this.reading(height, page);
    let step = reading.next([]);
    while (!step.done) {
      const [definition, keys] = step.value;
      step = reading.next(keys.map((key) => this.world.state.table(definition).get(key)));
    }
    return step.value;
  }

  *reading(wanted: Whole, page: BlockPage = {}): ArchiveReading<StoredBlock | undefined> {
    const height = Number(wholeNumber(wanted, "the height"));
    const { from, limit } = checkedPage(page);
    const [{ block }, key] = [this.world, sortable(height)];
    const time = height === block.height ? block.time : ((yield [CLOSING_TIMES, [key]])[0] as number | undefined);
    if (time === undefined) return undefined;
    const count = ((yield [PAGE_COUNTS, [key]])[0] as number | undefined) ?? 0;
    const transactions: StoredTransaction[] = [];
    for (let index = Math.floor(from / PAGE_LENGTH); index < count;) {
      const keys = Array.from(
        { length: Math.min(PAGES_AT_ONCE, count - index) },
        (_, at) => key + sortable(index + at),
      );
      for (const bytes of (yield [PAGES, keys]) as (Uint8Array | undefined)[]) {
        if (!bytes) throw new InputError(`the store lacks page ${index} of block ${height}`, { code: "store-damaged" });
        let place = PAGE_LENGTH * index++;
        for (const entry of DATA_CODEC.decode(bytes.slice()) as ArchivedTransaction[]) {
          if (transactions.length === limit) return { height, time, transactions, next: place };
          if (place++ >= from) transactions.push(this.transactionOf(entry));
        }
      }
    }
    if (height === block.height) for (const entry of this.unwritten) transactions.push(this.transactionOf(entry));
    return { height, time, transactions };
  }

  /** These two keep a receipt outside any block. */
  encodeReceipt(transaction: Transaction, result: Result): Uint8Array {
    return DATA_CODEC.encode(entryOf(transaction, result));
  }

  decodeReceipt(bytes: Uint8Array): Receipt {
    return this.transactionOf(DATA_CODEC.decode(bytes.slice()) as ArchivedTransaction).receipt;
  }

  private transactionOf([kind, sender, address, ...values]: ArchivedTransaction): StoredTransaction {
    const result = Object.fromEntries(FIELDS.map((field, index) => [field, values[index] ?? undefined]));
    const receipt = this.receiptOf(result as unknown as Result);
    return { kind, sender, address: address ?? undefined, receipt };
  }
}

function entryOf({ kind, sender, address }: Transaction, result: Result): ArchivedTransaction {
  const entry = [kind, sender, address ?? null] as ArchivedTransaction;
  for (const field of FIELDS) entry.push(result[field]);
  return entry;
}

function checkedPage(page: BlockPage): Required<BlockPage> {
  membersOf(page, "a page of a block", ["from", "limit"]);
  const { from = 0, limit = Number.MAX_SAFE_INTEGER } = page;
  checkWhole(from, "from");
  checkWhole(limit, "limit", 1);
  return { from, limit };
}

/** Keys that ascend are several times cheaper to store than scattered ones. */
function sortable(number: number): string {
  return String(number).padStart(16, "0");
}
