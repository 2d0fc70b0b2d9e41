const BATCH = { count: 500, bytes: 2 ** 21, gatherMilliseconds: 5, timeoutMilliseconds: 10_000 };

/** Hands transactions to CometBFT, in order and in batches. Its answer promises nothing, so it is not read. */
export class Outbox {
  private readonly queue = new Set<Uint8Array>();
  private isBusy = false;

  constructor(private readonly url: string) {}

  add(raw: Uint8Array): void {
    this.queue.add(raw);
    if (this.isBusy) return;
    this.isBusy = true;
    setTimeout(() => void this.drain(), BATCH.gatherMilliseconds);
  }

  private async drain(): Promise<void> {
    while (this.queue.size > 0) {
      const request = {
        method: "POST",
        body: this.nextBatch(),
        signal: AbortSignal.timeout(BATCH.timeoutMilliseconds),
      };
      // The mempool sends again what is lost here.
      await fetch(this.url, request)
        .then((reply) => reply.arrayBuffer())
        .catch(() => {});
    }
    this.isBusy = false;
  }

  private nextBatch(): string {
    const calls: object[] = [];
    let bytes = 0;
    for (const raw of this.queue) {
      this.queue.delete(raw);
      const params = { tx: Buffer.from(raw).toString("base64") };
      calls.push({ jsonrpc: "2.0", id: calls.length, method: "broadcast_tx_async", params });
      if (calls.length === BATCH.count || (bytes += raw.length) > BATCH.bytes) break;
    }
    return JSON.stringify(calls);
  }
}
