import type { BlockMachine, SignedTransaction } from "../node/index.ts";
import { isSpent } from "./mempool.ts";

type Candidate = SignedTransaction | Uint8Array;

/** One account's candidates, and the nonce of the next that may be chosen. */
interface Queue {
  readonly all: SignedTransaction[];
  readonly byNonce: Map<number, SignedTransaction>;
  turn: number;
}

/** Of the bytes that CometBFT can offer, how many may be taken by transactions behind a gap in their nonces. */
const STRANDED_SHARE = 0.5;

/**
 * Picks transactions in the order they came, but each account's by nonce, while their energy limits fit in a block.
 * Those that can never run go in too: they cost no energy, and so they leave every mempool without a recheck.
 */
export function propose(
  machine: BlockMachine,
  candidates: readonly Candidate[],
  time: number,
  maxBytes: number,
): Uint8Array[] {
  const chosen: Uint8Array[] = [];
  const queues = new Map<string, Queue>();
  let energy = machine.rules.blockEnergy;
  for (const candidate of candidates) {
    if (!isLive(machine, candidate, time)) {
      chosen.push(candidate instanceof Uint8Array ? candidate : candidate.raw);
      continue;
    }
    const { account, nonce = 0 } = candidate as SignedTransaction;
    let queue = queues.get(account);
    if (!queue) queues.set(account, (queue = { all: [], byNonce: new Map(), turn: machine.nextNonce(account) }));
    queue.all.push(candidate as SignedTransaction);
    queue.byNonce.set(nonce, candidate as SignedTransaction);
    for (let signed; (signed = queue.byNonce.get(queue.turn)) && signed.energy <= energy; queue.turn++) {
      energy -= signed.energy;
      chosen.push(signed.raw);
    }
  }
  return chosen.concat(crowding([...queues.values()].flatMap(strandedIn), maxBytes));
}

function strandedIn({ all, byNonce, turn }: Queue): SignedTransaction[] {
  let gap = turn;
  while (byNonce.has(gap)) gap++;
  return all.filter(({ nonce = 0 }) => nonce > gap);
}

/**
 * CometBFT offers only the oldest of its mempool, so enough stranded transactions would keep out all others. A block
 * refuses them, which clears them away, and replicas send them again once their gap is filled.
 */
function crowding(stranded: readonly SignedTransaction[], maxBytes: number): Uint8Array[] {
  const list = stranded.map(({ raw }) => raw);
  return list.reduce((sum, { length }) => sum + length, 0) > STRANDED_SHARE * maxBytes ? list : [];
}

/** Counts each transaction whose turn could have come, whichever of those before it are refused. */
export function fitsInBlock(machine: BlockMachine, candidates: readonly Candidate[], time: number): boolean {
  const highest = new Map<string, number>();
  let used = 0;
  for (const candidate of candidates) {
    if (!isLive(machine, candidate, time)) continue;
    const { account, nonce = 0, energy } = candidate as SignedTransaction;
    const turn = highest.get(account) ?? machine.nextNonce(account);
    if (nonce <= turn) used += energy;
    if (nonce === turn) highest.set(account, turn + 1);
  }
  return used <= machine.rules.blockEnergy;
}

function isLive(machine: BlockMachine, candidate: Candidate, time: number): boolean {
  return !(candidate instanceof Uint8Array) && !isSpent(machine, candidate, time);
}
