import { Receipt, wholeNumber, type Whole } from "../../chain/index.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { quote } from "../../common/text.ts";
import type { BackendChain } from "../chain.ts";
import {
  type BlockMachine,
  BlockMaker,
  LIMITS,
  listen,
  notFound,
  serveRoutes,
  StatusError,
  type Server,
  type ServerOptions,
  type Service,
} from "../node/index.ts";
import type { NodeAccount } from "./account.ts";
import { controlRoutes, type ControlAccess } from "./control.ts";
import { logLine } from "./log.ts";
import type { NodeChain } from "./node-chain.ts";
import { transportTo, type Transport } from "./transport.ts";

export interface LocalNodeOptions {
  /** Milliseconds between blocks. The default, 0, makes a block as soon as there is a transaction. */
  readonly interval?: number;
  /** Gets one line for each transaction. */
  readonly log?: (line: string) => void;
  /** Hears of a block that could not be made, as on a full disk. The default writes to standard error. */
  readonly onFault?: (error: unknown) => void;
}

const LARGEST_BALANCE = 2n ** 63n - 1n;
/** The last that a Date can hold. */
const LATEST_TIME = 8_640_000_000_000_000n;

/** A node that makes its own blocks. Close it when you are done. */
export class LocalNode {
  /** The gRPC client of the chain's SDK takes this, and then needs no socket. */
  readonly transport: Transport;
  private readonly maker: BlockMaker;
  private readonly service: Service;
  private readonly snapshots = new Map<number, () => void>();
  private readonly stopping = new AbortController();
  private snapshotCount = 0;
  private server: Server | undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly chain: BackendChain,
    /** @internal */
    readonly kind: NodeChain,
    machine: BlockMachine,
    { interval = 0, log, onFault = reportFault }: LocalNodeOptions,
  ) {
    this.maker = new BlockMaker(machine, interval, onFault);
    this.service = this.kind.service?.(this.maker) ?? noService;
    this.transport = transportTo(this.service, this.stopping.signal);
    if (!log) return;
    machine.listeners.add(({ header, entries }) => {
      for (const entry of entries) log(logLine(machine, header.height, entry));
    });
  }

  /** The port is undefined for a node that has no socket. */
  get port(): number | undefined {
    return this.server?.port;
  }

  /** These accounts have coins, and the node knows their keys. */
  get accounts(): NodeAccount[] {
    const { names, ledger } = this.chain.world;
    const funded = names.list("account").filter(([, address]) => ledger.balance(address) > 0n);
    return funded.flatMap(([name, address]) => this.kind.usableAccount(this.chain, name, address) ?? []);
  }

  /** Gives the number that `restore` takes. Until it is released, all that is replaced after it stays in memory. */
  snapshot(): number {
    if (this.snapshots.size === LIMITS.snapshots) {
      throw new InputError(`the node holds its limit of ${LIMITS.snapshots} snapshots. Release some`);
    }
    this.snapshots.set(++this.snapshotCount, this.maker.mark());
    return this.snapshotCount;
  }

  /** Takes state, blocks, nonces and time back, and drops what is pending. The snapshot can be used again. */
  restore(id: number): void {
    const restore = this.snapshots.get(id);
    if (!restore) throw noSnapshot(id);
    restore();
  }

  release(id: number): void {
    if (!this.snapshots.delete(id)) throw noSnapshot(id);
  }

  /** Makes a block at this time, in milliseconds since 1970. The node's clock runs on from there. */
  setTime(time: Whole): void {
    this.maker.setTime(Number(wholeNumber(time, "time", LATEST_TIME)));
  }

  /**
   * Adds coins to an account, by name or address, in a block of its own. It makes the account if there is none, with
   * `verifyKey` as its public key, in hex, or else with keys that follow from its name.
   */
  fund(account: string, amount: Whole, options?: { readonly verifyKey?: string }): NodeAccount {
    const { chain, kind } = this;
    if (typeof account !== "string" || account === "") throw new InputError("account must be a name or an address");
    const written = chain.world.names.find("account", account) ?? chain.host.parseAddress("account", account);
    let address = written && kind.holderOf(chain, written);
    const added = wholeNumber(amount, "amount", LARGEST_BALANCE - (address ? chain.world.ledger.balance(address) : 0n));
    const { verifyKey } = options ?? {};
    const keys = verifyKey === undefined ? kind.accountOptions(account) : this.ownKeyOptions(verifyKey, address);
    this.maker.make([], () => {
      address ??= chain.createAccount(account, { address: written, ...keys });
      chain.world.ledger.add(address, added);
    });
    const holder = address as string;
    const name = chain.world.names.nameOf(holder) ?? account;
    return kind.usableAccount(chain, name, holder) ?? { name, address: holder, ...(verifyKey && { verifyKey }) };
  }

  /** Returns the call tree of a transaction in one of the last blocks, or undefined if it ran no contract. */
  trace(hash: string): Receipt["trace"] {
    return new Receipt(this.maker.machine.trace(String(hash)), this.chain).trace;
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.server?.close();
    this.maker.close();
    await this.chain.close();
  }

  /** @internal */
  async listen(where: Pick<ServerOptions, "port" | "host" | "identity">, access: ControlAccess): Promise<void> {
    const own = this.kind.routes?.(this.maker);
    const other = serveRoutes([controlRoutes(this, access), ...(own ? [own] : [])]);
    this.server = await listen({ ...where, service: this.service, other });
  }

  private ownKeyOptions(verifyKey: string, existing: string | undefined): object {
    const { ownKeys, name } = this.kind;
    if (!ownKeys) throw new InputError(`the accounts of a ${name} node take no verifyKey`);
    const options = ownKeys.accountOptions(verifyKey);
    if (existing === undefined || ownKeys.signsFor(this.chain, existing, verifyKey)) return options;
    throw new InputError(
      `account ${existing} is there already, with other keys. Leave out verifyKey, or name a new account`,
    );
  }
}

function noSnapshot(id: unknown): StatusError {
  return notFound(`there is no snapshot ${quote(String(id))}`);
}

function noService(): never {
  throw new StatusError("UNIMPLEMENTED", "this chain's node has no gRPC interface");
}

function reportFault(error: unknown): void {
  console.error(`a block could not be made, and its transactions were dropped: ${messageOf(error)}`);
}
