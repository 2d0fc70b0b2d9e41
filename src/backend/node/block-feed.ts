import { LIMITS } from "./limits.ts";
import type { BlockMachine, ExecutedBlock } from "./machine.ts";
import type { BlockHeader } from "./records.ts";
import { StatusError } from "./status.ts";

/** The blocks that become final from now on. Unlike a generator, it listens at once, and can be ended while it waits. */
export class BlockFeed<Value> implements AsyncIterableIterator<Value> {
  private readonly unread: BlockHeader[] = [];
  private wake: (() => void) | undefined;
  private ending: "returned" | StatusError | undefined;

  constructor(
    private readonly machine: BlockMachine,
    private readonly convert: (header: BlockHeader) => Value,
    private readonly onEnd?: () => void,
  ) {
    machine.listeners.add(this.hear);
    machine.rewindListeners.add(this.abort);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Value>> {
    if (this.unread.length === 0 && !this.ending) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.ending instanceof StatusError) throw this.ending;
    const header = this.unread.shift();
    return header ? { value: this.convert(header) } : { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Value>> {
    this.end("returned");
    return { done: true, value: undefined };
  }

  private readonly hear = ({ header }: ExecutedBlock): void => {
    if (this.unread.push(header) > LIMITS.unreadBlocks) {
      this.end(new StatusError("RESOURCE_EXHAUSTED", `the client fell ${LIMITS.unreadBlocks} blocks behind`));
    }
    this.wake?.();
  };

  /** No client expects a height to become final twice. */
  private readonly abort = (): void =>
    this.end(new StatusError("ABORTED", "the node went back to a snapshot, which undid final blocks. Ask again"));

  private end(ending: "returned" | StatusError): void {
    if (!this.ending) this.onEnd?.();
    this.machine.rewindListeners.delete(this.abort);
    this.machine.listeners.delete(this.hear);
    this.ending = ending;
    this.unread.length = 0;
    this.wake?.();
  }
}
