import { Archive, BlockHashes, Chain, executeItem, GROUP, itemError, prepareItem, Receipt } from "../../chain/index.ts";
import type { AccountOptions, AddressLike, Block, BlockItem, BlockPage, CallOptions } from "../../chain/index.ts";
import type { ChainDefinition, ChainOptions, DeployOptions, Estimate, InitOptions } from "../../chain/index.ts";
import type { Mock, MockHandlers, MockOptions, OwnOptions, StoredBlock, TypeChoice, Whole } from "../../chain/index.ts";
import type { BlockOptions, WithStateHashes } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import type { Json } from "../../common/json.ts";
import { membersOf, optionError } from "../../common/options.ts";
import { DATA_CODEC, type AsyncStateAdapter, type State } from "../../state/index.ts";
import { copyOf, type Source } from "../intake.ts";
import { refusalOf, streamOf, type ReceiptStream, type StreamOptions } from "../stream.ts";
import type { Identified, Ids } from "./ids.ts";
import { readRows } from "./mirror.ts";
import { Writer, type Subject } from "./writer.ts";

const STEP_FIELDS = ["deploy", "init", "call", "view", "entry", "transaction", "prepared"];

/** A chain, with what it was like at its last write. */
class StoredChain implements Subject {
  readonly state: State;
  block: Block;
  private mocks: ReadonlyMap<string, Mock> = new Map();

  constructor(readonly chain: Chain) {
    this.state = chain.world.state;
    this.block = chain.block;
  }

  seal(): void {
    this.chain.archive?.write();
  }

  discard(): void {
    this.chain.discard();
    this.chain.world.repository.mocks.byAddress = this.mocks;
  }

  stored(): void {
    this.block = this.chain.block;
    this.mocks = this.chain.world.repository.mocks.byAddress;
  }
}

/** The receipts of one write of a stream, with the error that ended it, if one did. */
interface Group {
  readonly receipts: Receipt[];
  readonly failure?: { error: unknown };
}

/**
 * A chain on a store that must be awaited. Its methods do what those of `Chain` do. They take their turns in the order
 * they were called, and each resolves only once all that it changed or saw is stored.
 */
export class AsyncChain<Own extends OwnOptions = OwnOptions> {
  readonly #chain: Chain;
  readonly #archive: Archive;
  readonly #adapter: AsyncStateAdapter;
  readonly #writer: Writer;
  readonly #stored: { readonly block: Block };

  private constructor(chain: Chain, adapter: AsyncStateAdapter, writer: Writer, stored: { readonly block: Block }) {
    this.#chain = chain;
    this.#archive = chain.archive as Archive;
    this.#adapter = adapter;
    this.#writer = writer;
    this.#stored = stored;
  }

  /** @internal `define` is called once the adapter is ours to close. */
  static async open<Own extends OwnOptions>(
    define: () => ChainDefinition,
    { adapter, ...options }: Omit<ChainOptions, "adapter"> & { readonly adapter: AsyncStateAdapter },
  ): Promise<AsyncChain<Own>> {
    const [writer, subject] = await Writer.open(adapter, async (mirror) => {
      const chain = new Chain(define(), { ...options, adapter: mirror });
      const { table, key } = Archive.openRow(chain.world);
      mirror.keepOpenRow({ table, key, value: (await readRows(adapter, table, [key]))[0] });
      return new StoredChain(chain);
    });
    return new AsyncChain(subject.chain, adapter, writer, subject);
  }

  /** This is the open block, as of the last write that is known to be stored. */
  get block(): Block {
    return { ...this.#stored.block };
  }

  createAccount(name: string, options?: (AccountOptions & Own["account"]) | Whole): Promise<string> {
    return this.#use(this.#chain.createAccount, name, options);
  }

  deploy(code: Uint8Array, options?: DeployOptions & Own["deploy"] & Identified): Promise<Receipt> {
    return this.#send(options, { deploy: code });
  }

  init(module: string, options?: InitOptions & Own["init"] & Identified): Promise<Receipt> {
    return this.#send(options, { init: module });
  }

  call(instance: AddressLike, entry: string, options?: CallOptions & Own["call"] & Identified): Promise<Receipt> {
    return this.#send(options, { call: instance, entry });
  }

  view(instance: AddressLike, entry: string, options?: CallOptions & Own["call"]): Promise<Receipt> {
    return this.#use(this.#chain.view, instance, entry, options);
  }

  submit(transaction: Json, options?: { readonly as?: string } & Identified): Promise<Receipt> {
    return this.#send(options, { transaction });
  }

  /** The block is one write. One in which every transaction has a stored id is a repeat, and starts no new block. */
  executeBlock(
    items: readonly (BlockItem<Own> & Identified)[],
    options: { readonly hashOnce: true },
  ): Promise<Receipt[] & WithStateHashes>;
  executeBlock(items: readonly (BlockItem<Own> & Identified)[], options?: BlockOptions): Promise<Receipt[]>;
  async executeBlock(given: readonly (BlockItem<Own> & Identified)[], options: BlockOptions = {}): Promise<Receipt[]> {
    if (!Array.isArray(given)) throw new InputError("a block must be a list of transactions");
    membersOf(options, "the options of a block", ["hashOnce"]);
    const hashes = BlockHashes.ifWanted(this.#chain, options);
    const items: (BlockItem & Identified)[] = copyOf(given);
    return this.#writer.together(items.map(idOf), async (ids, turns) => {
      const receipts: Receipt[] = [];
      for (const item of items) {
        if (turns.isDue) await turns.give();
        try {
          receipts.push(this.#run(item, ids, hashes));
        } catch (error) {
          throw itemError(receipts.length, error);
        }
      }
      const transactions = items.filter((item) => !("view" in item));
      const isRepeat = transactions.length > 0 && ids.added.length === 0 && transactions.every(idOf);
      if (!isRepeat) this.#chain.nextBlock();
      return Object.assign(receipts, hashes?.read());
    });
  }

  executeStream(
    source: Source<BlockItem<Own> & Identified>,
    options: StreamOptions = {},
  ): ReceiptStream<BlockItem<Own> & Identified> {
    return streamOf(source, options, {
      chain: this.#chain,
      check: ({ id: _id, ...item }: BlockItem & Identified) => prepareItem(this.#chain.requests, item),
      run: (items, refuses, hashes) => this.#groupsOf(items, refuses, hashes),
      read: (hashes) => this.#writer.single(() => hashes.read()),
    });
  }

  /** Returns the receipt of the transaction that was stored with this id, if one was. */
  getReceipt(id: string): Promise<Receipt | undefined> {
    return this.#writer.single((ids) => {
      const stored = ids.resultOf(id);
      return stored && this.#archive.decodeReceipt(stored);
    }, id);
  }

  getBlock(height: Whole, page?: BlockPage): Promise<StoredBlock | undefined> {
    const reading = this.#archive.reading(height, copyOf(page));
    return this.#writer.together([], async (_ids, turns) => {
      let step = reading.next([]);
      while (!step.done) {
        if (turns.isDue) await turns.give();
        const [{ name, codec = DATA_CODEC }, keys] = step.value;
        const rows = await readRows(this.#adapter, `${name}/`, keys);
        step = reading.next(rows.map((bytes) => bytes && codec.decode(bytes)));
      }
      return step.value;
    });
  }

  estimate(item: BlockItem<Own>): Promise<Estimate> {
    return this.#use(this.#chain.estimate, item);
  }

  encode(target: AddressLike, type: string | TypeChoice, value: unknown): Promise<Uint8Array> {
    return this.#use(this.#chain.encode, target, type, value);
  }

  decode(target: AddressLike, type: string | TypeChoice, bytes: Uint8Array | string): Promise<Json> {
    return this.#use(this.#chain.decode, target, type, bytes);
  }

  wait(milliseconds: Whole): Promise<void> {
    return this.#use(this.#chain.wait, milliseconds);
  }

  setTime(time: Whole): Promise<void> {
    return this.#use(this.#chain.setTime, time);
  }

  nextBlock(): Promise<void> {
    return this.#writer.together([], async () => this.#chain.nextBlock());
  }

  addressOf(name: AddressLike): Promise<string> {
    return this.#use(this.#chain.addressOf, name);
  }

  balanceOf(name: AddressLike): Promise<bigint> {
    return this.#use(this.#chain.balanceOf, name);
  }

  readState(instance: AddressLike, key: Uint8Array): Promise<Uint8Array | undefined> {
    return this.#use(this.#chain.readState, instance, key);
  }

  listState(instance: AddressLike, prefix?: Uint8Array): Promise<{ key: Uint8Array; value: Uint8Array }[]> {
    return this.#use(this.#chain.listState, instance, prefix);
  }

  /** The functions are synchronous, and each call runs one exactly once. */
  mock(instance: string, handlers: MockHandlers, options?: MockOptions): Promise<string> {
    return this.#use(this.#chain.mock, instance, handlers, options);
  }

  /** Waits for what has been asked already, and then closes the adapter. */
  close(): Promise<void> {
    return this.#writer.close();
  }

  #use<Given extends unknown[], Value>(method: (...given: Given) => Value, ...given: Given): Promise<Value> {
    const copies = copyOf(given);
    return this.#writer.single(() => method.apply(this.#chain, copies));
  }

  async #send(options: object | undefined, subject: object): Promise<Receipt> {
    const given = membersOf(options ?? {}, "the options");
    const stray = STEP_FIELDS.find((name) => name in given);
    if (stray) throw optionError(stray, `"${stray}" is not an option`);
    const item = copyOf({ ...given, ...subject }) as BlockItem & Identified;
    return this.#writer.single((ids) => this.#run(item, ids), item.id);
  }

  #run(given: BlockItem & Identified, ids: Ids, hashes?: BlockHashes): Receipt {
    if (hashes) return hashes.during(() => this.#run(given, ids));
    const chain = this.#chain;
    if (typeof given !== "object" || given === null || !("id" in given)) {
      return new Receipt(executeItem(chain, given).result, chain);
    }
    const { id, ...item } = given;
    if (id === undefined || "view" in item) return this.#run(item, ids);
    let receipt: Receipt | undefined;
    const earlier = ids.once(id, item, () => {
      const { transaction, result } = executeItem(chain, item);
      receipt = new Receipt(result, chain);
      return this.#archive.encodeReceipt(transaction, result);
    });
    return earlier ? this.#archive.decodeReceipt(earlier) : (receipt as Receipt);
  }

  *#groupsOf(
    items: readonly (BlockItem & Identified)[],
    refuses: boolean,
    hashes?: BlockHashes,
  ): Generator<Promise<Receipt[]>> {
    let failure: Group["failure"];
    for (let done = 0; done < items.length && !failure;) {
      yield this.#runGroup(items.slice(done), refuses, hashes).then((group) => {
        [done, failure] = [done + group.receipts.length, group.failure];
        return group.receipts;
      });
    }
    if (failure) throw failure.error;
  }

  #runGroup(items: readonly (BlockItem & Identified)[], refuses: boolean, hashes?: BlockHashes): Promise<Group> {
    const chain = this.#chain;
    return this.#writer.together(items.map(idOf), async (ids, turns) => {
      const deadline = performance.now() + GROUP.milliseconds;
      const receipts: Receipt[] = [];
      const attempt = (item: BlockItem): Receipt => {
        try {
          return this.#run(item, ids, hashes);
        } catch (error) {
          return refusalOf(chain, error, refuses);
        }
      };
      try {
        for (const item of items) {
          if (turns.isDue) await turns.give();
          receipts.push(attempt(item));
          if (performance.now() >= deadline || chain.world.state.unflushedCount >= GROUP.rows) break;
        }
        return { receipts };
      } catch (error) {
        return { receipts, failure: { error } };
      }
    });
  }
}

function idOf(item: Identified): string | undefined {
  return item?.id;
}
