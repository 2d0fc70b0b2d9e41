import type { World } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { wholeNumber } from "../../common/options.ts";
import { quote } from "../../common/text.ts";
import type { Table, TableDefinition } from "../../state/index.ts";
import type { ConcordiumOptions } from "./options.ts";

/** Coins that are locked until a block time, in milliseconds. */
export interface Release {
  readonly time: bigint;
  readonly amount: bigint;
  /** The hash of the transaction that sent them, where a node has given it one. */
  readonly transaction?: string;
}

interface Reserve {
  readonly staked: bigint;
  /** By rising time. */
  readonly releases: readonly Release[];
}

const RESERVES: TableDefinition<Reserve> = { name: "concordium-reserves" };
const RELEASE_CLOCK: TableDefinition<number> = { name: "concordium-release-clock" };
/** What an account is made with as `locked` is released at the start of the year 9999, which clients can still show. */
const NEVER = BigInt(Date.UTC(9999, 0));

/** The coins that accounts have and cannot spend. An account that has never had any has no row. */
export class Reserves {
  private readonly byAddress: Table<Reserve>;

  constructor(private readonly world: World) {
    this.byAddress = world.state.table(RESERVES);
  }

  /** The account has its balance already. */
  create(name: string, address: string, options: ConcordiumOptions["account"]): void {
    const [staked, locked] = (["staked", "locked"] as const).map((field) => {
      const path = `account ${quote(name)}: ${field}`;
      const amount = wholeNumber(options[field] ?? 0, path);
      if (this.world.ledger.covers(address, amount)) return amount;
      throw new InputError(
        `${path} is a part of its balance, and so can be at most ${this.world.ledger.balance(address)}`,
      );
    });
    if (staked + locked === 0n) return;
    this.byAddress.set(address, { staked, releases: locked > 0n ? [{ time: NEVER, amount: locked }] : [] });
  }

  /** The accounts that have a row. */
  holders(): string[] {
    return this.byAddress.entries().map(([address]) => address);
  }

  staked(address: string): bigint {
    return this.byAddress.get(address)?.staked ?? 0n;
  }

  /** The releases that are still to come. */
  releases(address: string): Release[] {
    const releases = this.byAddress.get(address)?.releases;
    if (!releases?.length) return [];
    const now = this.world.state.table(RELEASE_CLOCK).get("") ?? this.world.block.time;
    return releases.filter(({ time }) => time > now);
  }

  locked(address: string): bigint {
    return totalOf(this.releases(address));
  }

  /** What the account cannot spend. Locked coins can be staked, so the two overlap. */
  total(address: string): bigint {
    const reserve = this.byAddress.get(address);
    if (!reserve) return 0n;
    const locked = this.locked(address);
    return locked > reserve.staked ? locked : reserve.staked;
  }

  available(address: string): bigint {
    const rest = this.world.ledger.balance(address) - this.total(address);
    return rest > 0n ? rest : 0n;
  }

  lock(address: string, added: readonly Release[]): void {
    const releases = [...this.releases(address), ...added].sort((left, right) => Number(left.time - right.time));
    this.byAddress.set(address, { staked: this.staked(address), releases });
  }

  /** Releases nothing from now on, whatever the time. The node releases coins as a block begins, and a dry run begins none. */
  stopClock(): void {
    const clock = this.world.state.table(RELEASE_CLOCK);
    clock.set("", clock.get("") ?? this.world.block.time);
  }
}

export function totalOf(releases: readonly Release[]): bigint {
  return releases.reduce((sum, { amount }) => sum + amount, 0n);
}
