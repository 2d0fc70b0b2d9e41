import type { BlockMachine, SignedTransaction } from "../node/index.ts";
import { isSpent } from "./mempool.ts";

type Candidate = SignedTransaction | Uint8Array;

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
  const next = new Map<string, number>();
  const live: SignedTransaction[] = [];
  const byTurn = new Map<string, SignedTransaction>();
  let energy = machine.rules.blockEnergy;
  for (const candidate of candidates) {
    if (!isLive(machine, candidate, time)) {
      chosen.push(candidate instanceof Uint8Array ? candidate : candidate.raw);
      continue;
    }
    const { account, nonce } = candidate as SignedTransaction;
    live.push(candidate as SignedTransaction);
    byTurn.set(`${nonce} ${account}`, candidate as SignedTransaction);
    let turn = next.get(account) ?? machine.nextNonce(account);
    for (let signed; (signed = byTurn.get(`${turn} ${account}`)) && signed.energy <= energy; turn++) {
      energy -= signed.energy;
      chosen.push(signed.raw);
    }
    next.set(account, turn);
  }
  const stranded = live.filter(({ account, nonce = 0 }) => {
    let gap = next.get(account) as number;
    while (byTurn.has(`${gap} ${account}`)) gap++;
    next.set(account, gap);
    return nonce > gap;
  });
  return chosen.concat(crowding(stranded, maxBytes));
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
