import { checkChoice } from "../common/options.ts";
import type { Chain } from "./chain.ts";

/** These are the options of `executeBlock`. A stream takes them too. */
export interface BlockOptions {
  /**
   * Receipts then carry no `stateHash`, and the block has `stateHashes`. Where a chain keeps its state in a trie,
   * that saves hashing it after each transaction. All else is the same.
   */
  readonly hashOnce?: boolean;
}

/** A block or a stream that was run with `hashOnce` has this. */
export interface WithStateHashes {
  /** For each instance that was changed, this has the hash of its state at the end, by its address. */
  readonly stateHashes: Readonly<Record<string, string>>;
}

/** Runs transactions without their state hashes, and notes which instances they change. */
export class BlockHashes {
  private readonly changed = new Set<string>();

  constructor(private readonly chain: Chain) {}

  static ifWanted(chain: Chain, { hashOnce = false }: BlockOptions): BlockHashes | undefined {
    checkChoice(hashOnce, "hashOnce", [true, false]);
    return hashOnce ? new BlockHashes(chain) : undefined;
  }

  during<Value>(work: () => Value): Value {
    const { executor } = this.chain;
    const outer = executor.unhashed;
    executor.unhashed = this.changed;
    try {
      return work();
    } finally {
      executor.unhashed = outer;
    }
  }

  /** Whatever else runs on the chain between two steps has its hashes as usual. */
  *each<Step>(steps: Generator<Step, void>): Generator<Step, void> {
    const advance = (): IteratorResult<Step, void> => steps.next();
    try {
      for (let next = this.during(advance); !next.done; next = this.during(advance)) yield next.value;
    } finally {
      steps.return();
    }
  }

  read(): WithStateHashes {
    const { host, world } = this.chain;
    const instances = [...this.changed].filter((address) => world.repository.instance(address)).sort();
    return { stateHashes: Object.fromEntries(instances.map((address) => [address, host.stateHash(address)])) };
  }
}
