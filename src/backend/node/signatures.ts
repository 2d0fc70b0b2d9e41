import { equalBytes } from "../../common/bytes.ts";
import { CheckingThreads, holds } from "./ed25519/index.ts";
import { invalid, type StatusError } from "./status.ts";
import type { SignedTransaction } from "./rules.ts";

/** As many as can be pending, so that none is checked twice on its way to a block. */
const GENERATION_SIZE = 50_000;
/** All the nodes of a process share them. */
const threads = new CheckingThreads();

/** Checks signatures, and remembers the last transactions whose signatures held, with the keys that they held for. */
export class Verifier {
  private recent = new Map<string, Uint8Array[]>();
  private older = new Map<string, Uint8Array[]>();

  /** Works on other threads. One signature at a time, so that a transaction with many cannot keep them from the rest. */
  async check(signed: SignedTransaction): Promise<void> {
    if (this.knows(signed)) return;
    for (const each of signed.signatures) if (!(await threads.holds(each))) throw badSignature();
    this.remember(signed);
  }

  /** Works on this thread, unless `check` has been there first. */
  checkNow(signed: SignedTransaction): void {
    if (!this.knows(signed) && !signed.signatures.every(holds)) throw badSignature();
  }

  private knows({ hash, signatures }: SignedTransaction): boolean {
    const keys = this.recent.get(hash) ?? this.older.get(hash);
    return !!keys && signatures.every(({ key }, index) => key === keys[index] || equalBytes(key, keys[index]));
  }

  private remember({ hash, signatures }: SignedTransaction): void {
    if (this.recent.size === GENERATION_SIZE) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(
      hash,
      signatures.map(({ key }) => key),
    );
  }
}

function badSignature(): StatusError {
  return invalid("Verification failed: a signature does not match the account's key");
}
