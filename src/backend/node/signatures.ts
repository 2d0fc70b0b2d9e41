import { CheckingThreads, holds } from "./ed25519/index.ts";
import { invalid, type StatusError } from "./status.ts";
import type { SignedTransaction } from "./rules.ts";

/** As many as can be pending, so that none is checked twice on its way to a block. */
const GENERATION_SIZE = 50_000;
/** All the nodes of a process share them. */
const threads = new CheckingThreads();

/** Checks signatures, and remembers the last transactions whose signatures held. */
export class Verifier {
  private recent = new Set<string>();
  private older = new Set<string>();

  /** Works on other threads. One signature at a time, so that a transaction with many cannot keep them from the rest. */
  async check({ hash, signatures }: SignedTransaction): Promise<void> {
    if (this.knows(hash)) return;
    for (const each of signatures) if (!(await threads.holds(each))) throw badSignature();
    this.remember(hash);
  }

  /** Works on this thread, unless `check` has been there first. */
  checkNow({ hash, signatures }: SignedTransaction): void {
    if (this.knows(hash)) return;
    if (!signatures.every(holds)) throw badSignature();
  }

  private knows(hash: string): boolean {
    return this.recent.has(hash) || this.older.has(hash);
  }

  private remember(hash: string): void {
    if (this.recent.size === GENERATION_SIZE) [this.older, this.recent] = [this.recent, new Set()];
    this.recent.add(hash);
  }
}

function badSignature(): StatusError {
  return invalid("Verification failed: a signature does not match the account's key");
}
