import type { BlockMachine, SignedTransaction } from "../node/index.ts";
import { isSpent, type Mempool } from "./mempool.ts";

type Candidate = SignedTransaction | Uint8Array;

/** One account's candidates, and the nonce of the next that may be chosen. */
interface Queue {
  readonly all: SignedTransaction[];
  readonly byNonce: Map<number, SignedTransaction>;
  turn: number;
  /** Whether one that was chosen may use more energy than it was counted for. */
  mayOverrun: boolean;
}

/** Where a block ends by the energy that was used, a higher limit takes only this much of the room in a proposal. */
const LARGEST_WEIGHT = 10_000;
/** Of the bytes that CometBFT can offer, how many may be taken by transactions behind a gap in their nonces. */
const STRANDED_SHARE = 0.5;
/** CometBFT writes a tag and a length before each transaction. */
const FRAME_BYTES = 4;

/** Fills the blocks that this replica proposes, and judges those of the others. */
export class Proposals {
  private readonly largestWeight: number;

  constructor(
    private readonly machine: BlockMachine,
    private readonly mempool: Mempool,
    countsUsedEnergy: boolean,
  ) {
    this.largestWeight = countsUsedEnergy ? LARGEST_WEIGHT : Infinity;
  }

  /**
   * Accounts take turns, one transaction each, starting with the account that has waited longest. Transactions that can
   * never run go in too: they cost no energy, and so they leave every mempool without a recheck.
   */
  make(offered: readonly Candidate[], time: number, maxBytes: number): Uint8Array[] {
    const [live, spent] = [[] as SignedTransaction[], [] as Uint8Array[]];
    for (const candidate of offered) {
      if (this.isLive(candidate, time)) live.push(candidate as SignedTransaction);
      else spent.push(rawOf(candidate));
    }
    const queues = this.queuesOf(live);
    const needless = spent.concat(this.toClearAway([...queues.values()].flatMap(strandedIn), maxBytes));
    // CometBFT offers only the oldest of its mempool, and those may all be of one sender.
    if (sizeOf(offered.map(rawOf)) > maxBytes / 2) this.addUnoffered(queues, time);
    const room = { energy: this.machine.rules.blockEnergy, bytes: maxBytes };
    const chosen = this.inTurns([...queues.values()], room);
    const isChosen = new Set(needless.length > 0 ? chosen : []);
    return chosen.concat(needless.filter((raw) => !isChosen.has(raw) && (room.bytes -= sizeOf([raw])) >= 0));
  }

  /** Counts each transaction whose turn could have come, whichever of those before it are refused. */
  fits(candidates: readonly Candidate[], time: number): boolean {
    const highest = new Map<string, number>();
    let used = 0;
    for (const candidate of candidates) {
      if (!this.isLive(candidate, time)) continue;
      const { account, nonce = 0, energy } = candidate as SignedTransaction;
      const turn = highest.get(account) ?? this.machine.nextNonce(account);
      if (nonce <= turn) used += Math.min(energy, this.largestWeight);
      if (nonce === turn) highest.set(account, turn + 1);
    }
    return used <= this.machine.rules.blockEnergy;
  }

  /** Those that may overrun come last, so that they cannot use up the energy that the others were counted for. */
  private inTurns(queues: Queue[], room: { energy: number; bytes: number }): Uint8Array[] {
    const [first, last] = [[] as Uint8Array[], [] as Uint8Array[]];
    const takeNext = (queue: Queue): boolean => {
      const signed = queue.byNonce.get(queue.turn);
      if (!signed) return false;
      const [weight, size] = [Math.min(signed.energy, this.largestWeight), signed.raw.length + FRAME_BYTES];
      if (weight > room.energy || size > room.bytes) return false;
      room.energy -= weight;
      room.bytes -= size;
      queue.turn++;
      queue.mayOverrun ||= weight < signed.energy;
      (queue.mayOverrun ? last : first).push(signed.raw);
      return true;
    };
    for (let left = queues; left.length > 0;) left = left.filter(takeNext);
    return first.concat(last);
  }

  private queuesOf(live: readonly SignedTransaction[]): Map<string, Queue> {
    const queues = new Map<string, Queue>();
    for (const account of this.mempool.senders) this.queueOf(queues, account);
    for (const signed of live) {
      const { all, byNonce } = this.queueOf(queues, signed.account);
      all.push(signed);
      byNonce.set(signed.nonce ?? 0, signed);
    }
    return queues;
  }

  private addUnoffered(queues: Map<string, Queue>, time: number): void {
    for (const signed of this.mempool.pending()) {
      const [{ byNonce }, nonce] = [this.queueOf(queues, signed.account), signed.nonce ?? 0];
      if (!byNonce.has(nonce) && this.isLive(signed, time)) byNonce.set(nonce, signed);
    }
  }

  private queueOf(queues: Map<string, Queue>, account: string): Queue {
    let queue = queues.get(account);
    if (queue) return queue;
    queue = { all: [], byNonce: new Map(), turn: this.machine.nextNonce(account), mayOverrun: false };
    queues.set(account, queue);
    return queue;
  }

  /**
   * Stranded transactions take room in CometBFT's mempool, and keep it making blocks. A block refuses them, which clears
   * them away, and replicas send them again once their gap is filled.
   */
  private toClearAway(stranded: readonly SignedTransaction[], maxBytes: number): Uint8Array[] {
    const all = stranded.map(rawOf);
    if (sizeOf(all) > STRANDED_SHARE * maxBytes) return all;
    return stranded.filter(({ hash }) => this.mempool.isOverdue(hash)).map(rawOf);
  }

  private isLive(candidate: Candidate, time: number): boolean {
    return !(candidate instanceof Uint8Array) && !isSpent(this.machine, candidate, time);
  }
}

function strandedIn({ all, byNonce, turn }: Queue): SignedTransaction[] {
  let gap = turn;
  while (byNonce.has(gap)) gap++;
  return all.filter(({ nonce = 0 }) => nonce > gap);
}

function rawOf(candidate: Candidate): Uint8Array {
  return candidate instanceof Uint8Array ? candidate : candidate.raw;
}

function sizeOf(list: readonly Uint8Array[]): number {
  return list.reduce((sum, { length }) => sum + length + FRAME_BYTES, 0);
}
