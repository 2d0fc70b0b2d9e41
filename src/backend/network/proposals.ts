import type { BlockMachine, SignedTransaction } from "../node/index.ts";
import { isSpent } from "./mempool.ts";

type Candidate = SignedTransaction | Uint8Array;

/**
 * Picks transactions in the order they came, but each account's by nonce, while their energy limits fit in a block.
 * Those that can never run go in too: they cost no energy, and so they leave every mempool without a recheck.
 */
export function propose(machine: BlockMachine, candidates: readonly Candidate[], time: number): Uint8Array[] {
  const chosen: Uint8Array[] = [];
  const next = new Map<string, number>();
  const early = new Map<string, SignedTransaction>();
  let energy = machine.rules.blockEnergy;
  for (const candidate of candidates) {
    if (!mayRun(machine, candidate, time)) {
      chosen.push(candidate instanceof Uint8Array ? candidate : candidate.raw);
      continue;
    }
    const { account, nonce } = candidate as SignedTransaction;
    early.set(`${nonce} ${account}`, candidate as SignedTransaction);
    let turn = next.get(account) ?? machine.nextNonce(account);
    for (let signed; (signed = early.get(`${turn} ${account}`)) && signed.energy <= energy; turn++) {
      energy -= signed.energy;
      chosen.push(signed.raw);
    }
    next.set(account, turn);
  }
  return chosen;
}

export function fitsInBlock(machine: BlockMachine, candidates: readonly Candidate[], time: number): boolean {
  const running = candidates.filter((each) => mayRun(machine, each, time)) as SignedTransaction[];
  return running.reduce((sum, { energy }) => sum + energy, 0) <= machine.rules.blockEnergy;
}

function mayRun(machine: BlockMachine, candidate: Candidate, time: number): boolean {
  return !(candidate instanceof Uint8Array) && !isSpent(machine, candidate, time);
}
